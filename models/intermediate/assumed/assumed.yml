models:
  - name: assumed_schedules
    description: >-
      The `assumed_*` tables as lists by single age: one row per table, scenario, territory, year, sex,
      subgroup and scope.
    data_tests:
      - has_key: {arguments: {columns: [item, scenario, territory_id, year, sex, subgroup, to_subgroup, scope, unit, by_cohort, has_age]}}

  - name: assumed_sources
    description: >-
      One row per projection, scenario, territory and assumed table or target, naming the territory and
      scenario whose rows apply. `share` is the territory's part of an ancestor's migrants.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, item]}}

  - name: derived_schedules
    description: >-
      The user's rates by single age, one row per measure, territory, scenario, sex and year given.
    data_tests:
      - has_key: {arguments: {columns: [measure, territory_id, scenario, sex, year]}}

  - name: derived_sources
    description: Whose `derived_rates` apply, one row per projection, scenario, territory and measure.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, measure]}}
