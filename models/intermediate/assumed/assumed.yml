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

  - name: assumed_choices
    description: >-
      One row per projection, scenario, territory and assumed figure that bears on it. Its `status` says
      whether the figure is applied to it, overridden by a nearer one, or left to the control. A figure
      `is_inside` if it is for the territory itself or for a part of its area.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, item, given_for_id, status]}}

  - name: assumed_totals
    description: >-
      One row per projection, scenario and figure that is met after the year's step, or only checked: net
      migration with no age, targets on people, the latest events, and migrants that are left to the control.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, given_for_id, flow, measure, scope, year, sex, subgroup]}}

  - name: latest_events
    description: >-
      One row per projection, territory, year, measure and sex: the events registered from the base year on,
      where the projection has `use_latest_events`.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, year, measure, sex]}}

  - name: yearly_derived_rates
    description: >-
      One row per schedule, year and sex, for the households and for any measure that has a target.
    data_tests:
      - has_key: {arguments: {columns: [measure, rates_from, rates_scenario, year, sex]}}
