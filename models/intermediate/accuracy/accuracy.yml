models:
  - name: range_widths
    description: >-
      One row per projection, territory or zone, and age group, with the half-widths of its ranges in each
      future year. The row with no territory is for all the projection's territories together.
      The total's row also has the two parts of its error, `area` and `own`, for trajectories to draw.
      The widths are worked out from the counts of `from_scenario`, and serve for all scenarios.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, age_group]}}

  - name: outcomes
    description: One row per projection, scenario, territory and later year observed, with both populations.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year]}}

  - name: age_errors
    description: >-
      One row per outcome with sex and age on both sides, with its absolute errors summed over groups.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year]}}
