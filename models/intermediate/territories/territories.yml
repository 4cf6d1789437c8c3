models:
  - name: lineage
    description: One row per territory and each ancestor or zone that holds it, itself included, with the `share` held.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, ancestor_id]}}

  - name: places
    description: One row per territory or zone, with its area and the years in which it exists.
    data_tests:
      - has_key: {arguments: {columns: [territory_id]}}

  - name: boundary_groups
    description: >-
      One row per year and territory in a boundary change, grouped with those that together keep their
      outline.
    data_tests:
      - has_key: {arguments: {columns: [year, group_id, territory_id]}}

  - name: tiers
    description: One row per territory, with the number of its ancestors and the highest of them.
    data_tests:
      - has_key: {arguments: {columns: [territory_id]}}
