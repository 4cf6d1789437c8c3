models:
  - name: projection_stocks
    description: >-
      The stocks that each projection may see, up to its base: one row per territory, year, sex and subgroup.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, year, sex, subgroup]}}

  - name: projection_territories
    description: >-
      One row per projection and territory projected, with its base population and its control area.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id]}}

  - name: projection_aggregates
    description: One row per projected territory and each ancestor or zone that the projection covers whole.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, ancestor_id]}}

  - name: control_counts
    description: >-
      The published or observed figures that a projection must meet: one row per scenario, area, measure, year
      and cell.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, area_id, measure, year, sex, age_from, age_to, by_cohort]}}
