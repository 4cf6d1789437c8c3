models:
  - name: review_history
    description: >-
      One row per projection, territory and each of the 20 years before its base, with its births, deaths and
      migration: as registered, or else as estimated. `infants` are counted at the year's end.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, year]}}

  - name: review_future
    description: One row per reviewed projection, scenario, territory and each of its first 30 years.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year]}}

  - name: review_jumps
    description: One row per finding that the first year does not join the past.
    data_tests:
      - &finding
        has_key: {arguments: {columns: [projection, scenario, territory_id, wording]}}

  - name: review_trends
    description: One row per finding on growth, the direction of migration, or the control's correction.
    data_tests:
      - *finding

  - name: review_structures
    description: One row per finding on the sexes or the ages.
    data_tests:
      - *finding
