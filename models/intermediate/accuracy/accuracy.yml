models:
  - name: range_widths
    description: >-
      One row per projection, territory, future year and age group, with the half-widths of its ranges.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, year, age_group]}}

  - name: outcomes
    description: One row per projection, scenario, territory and later year observed, with both populations.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year]}}

  - name: age_errors
    description: >-
      One row per outcome with sex and age on both sides, with its absolute errors summed over groups.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year]}}
