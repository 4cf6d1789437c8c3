models:
  - name: constant_rates
    config: {materialized: per_projection, meta: {by_scenario: [series, scenario]}}
    description: >-
      Survival curves and fertility, all subgroups together, one row per series, scenario, territory and year
      that has rates of its own.
    data_tests:
      - has_key: {arguments: {columns: [series, scenario, territory_id, year]}}

  - name: inherited_rates
    description: >-
      Whose rates each territory takes, one row per series, scenario, territory and year: its own, or else the
      nearest ancestor's of that year.
    data_tests:
      - has_key: {arguments: {columns: [series, scenario, territory_id, year]}}

  - name: stable_limits
    config: {materialized: per_projection, meta: {by_scenario: [series, scenario]}}
    description: >-
      Where each pairing of a life table with a fertility schedule leads, solved once for all the territories
      that share it.
    data_tests:
      - has_key: {arguments: {columns: [series, scenario, year, mortality_from, fertility_from]}}

  - name: network_life_tables
    description: >-
      The life tables of `[stable_populations]`, one row per family, both-sex life expectancy, sex (null for
      both) and age group.
    data_tests:
      - has_key: {arguments: {columns: [family, life_expectancy, sex, age]}}

  - name: network_populations
    description: >-
      One row per point of the network's grids, kept or not, with its structures as lists, males first.
    data_tests:
      - has_key: {arguments: {columns: [family, series, life_expectancy, growth_rate, gross_reproduction]}}
