models:
  - name: edition_pairs
    description: >-
      One row per edition and scenario of a projection that succeeds it, with the years that they share.
    data_tests:
      - has_key: {arguments: {columns: [edition, projection, scenario]}}

  - name: territory_transfers
    description: >-
      One row per change of boundary, listed or presumed, with the `people` that `to_id` gained by it.
      `is_ending` says that `from_id` ends with it.
    data_tests:
      - has_key: {arguments: {columns: [year, from_id, to_id]}}

  - name: revised_totals
    description: The rows of `revisions`, without what its causes leave over.
    data_tests:
      - has_key: {arguments: {columns: [edition, projection, scenario, territory_id, year]}}
