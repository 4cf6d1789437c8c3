models:
  - name: network_life_tables
    description: >
      The life tables of `[stable_populations]`, one row per family, both-sex life expectancy, sex (null
      for both) and age group.
    data_tests:
      - has_key: {arguments: {columns: [family, life_expectancy, sex, age]}}
  - name: network_populations
    description: >
      One row per point of the network's grids, kept or not, with its structures as lists, males first.
    data_tests:
      - has_key: {arguments: {columns: [family, series, life_expectancy, growth_rate, gross_reproduction]}}
