models:
  - name: projection_territories
    description: >-
      One row per projection and territory projected, with the area that it is controlled to or takes inputs
      from.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id]}}

  - name: projection_aggregates
    description: >-
      One row per projected territory and each ancestor or zone that the projection covers whole.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, ancestor_id]}}

  - name: projection_stocks
    description: >-
      The stocks that each projection may see, up to its base: one row per territory, year, sex and
      subgroup.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, year, sex, subgroup]}}

  - name: interruptions
    description: >-
      One row per territory and year in which a boundary change or a census breaks its series.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, year, is_boundary_change]}}

  - name: control_scenarios
    description: >-
      One row per projection and scenario that has a parent, with the parent's scenario.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario]}}

  - name: control_counts
    description: >-
      The published or observed figures that a projection must meet: one row per scenario, area, measure,
      year and cell.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, area_id, measure, year, sex, age_from, age_to, by_cohort]}}

  - name: unrated_stocks
    description: >-
      The stocks from which missing rates are inferred: one row per projection, component, root territory,
      year and sex.
    data_tests:
      - has_key: {arguments: {columns: [projection, component, root_id, year, sex]}}

  - name: implied_schedules
    description: >-
      Rough rates inferred from stocks where a study has none: one row per projection, component, territory,
      sex and year.
    data_tests:
      - has_key: {arguments: {columns: [projection, component, territory_id, sex, year]}}

  - name: usable_schedules
    description: >-
      The rates that each projection may see: one row per component, territory, year, sex and subgroup.
    data_tests:
      - has_key: {arguments: {columns: [projection, component, territory_id, year, sex, subgroup]}}

  - name: rate_sources
    description: >-
      One row per projection, territory and component, naming the nearest territory with reliable rates.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, component]}}

  - name: fitted_mortality
    description: >-
      Past death rates on their trend: one row per projection, territory with rates, sex and year.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, sex, year]}}

  - name: recent_fertility
    description: >-
      The birth rates of recent years: one row per projection, territory with rates and subgroup.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, subgroup]}}

  - name: expected_events
    description: >-
      Registered births and deaths beside those that the inherited rates give: one row per projection,
      territory, year and sex.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, component, year, sex]}}

  - name: calibrations
    description: >-
      The factors that bring inherited rates to the registered events: one row per projection, territory,
      component, sex and year.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, component, sex, year]}}

  - name: male_shares
    description: >-
      One row per projection, with the share of boys among births.
    data_tests:
      - has_key: {arguments: {columns: [projection]}}

  - name: migration_methods
    description: >-
      One row per projection, with its migration builder once `auto` is resolved.
    data_tests:
      - has_key: {arguments: {columns: [projection]}}

  - name: recent_migration
    description: >-
      The registered migration that each projection averages: one row per flow, territory, year, sex,
      subgroup and scope.
    data_tests:
      - has_key: {arguments: {columns: [projection, flow, territory_id, year, sex, subgroup, scope]}}

  - name: registered_migration
    description: >-
      Mean arrivals, departures and rates of leaving by cohort: one row per projection, scope, territory,
      subgroup and sex.
    data_tests:
      - has_key: {arguments: {columns: [projection, scope, territory_id, subgroup, sex]}}

  - name: residual_migration
    description: >-
      Net migration rates by cohort, from stocks alone: one row per projection, territory and sex.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, sex]}}

  - name: migration_shares
    description: >-
      One row per projection, territory, ancestor and flow, with the territory's share of the ancestor's
      migrants.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, ancestor_id, flow]}}

  - name: move_shares
    description: >-
      One row per projection and pair of territories that people move between, with its share of the
      origin's movers.
    data_tests:
      - has_key: {arguments: {columns: [projection, origin_id, destination_id]}}

  - name: idescat_births
    description: >-
      One row per projection, territory and recent year, with its births and those expected from the
      parent's rates.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, year]}}

  - name: idescat_differentials
    description: >-
      One row per projection and territory, with Idescat's fertility differential.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id]}}

  - name: ieex_rates
    description: >-
      One row per projection and territory, with IEEX's mean rates of fertility and migration.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id]}}

  - name: observed_shares
    description: >-
      One row per projection by shares, territory and past year, with its share of the parent.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, year]}}

  - name: share_trends
    description: >-
      One row per projection by shares and territory, with the share and yearly ratio that it starts from.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id]}}

  - name: assumed_schedules
    description: >-
      The `assumed_*` tables as lists by single age: one row per table, scenario, territory, year, sex,
      subgroup and scope.
    data_tests:
      - has_key: {arguments: {columns: [item, scenario, territory_id, year, sex, subgroup, to_subgroup, scope, unit, by_cohort, has_age]}}

  - name: assumed_sources
    description: >-
      One row per projection, scenario, territory and assumed table or target, naming the territory and
      scenario whose rows apply.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, item]}}
