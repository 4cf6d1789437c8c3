models:
  - name: stg_population
    description: >-
      The counts of 1 January as they were read: one row per source, territory, year, sex, age group and
      subgroup.
    data_tests:
      - has_key: {arguments: {columns: [source, territory_id, year, sex, age_from, age_to, subgroup, is_margin]}}

  - name: stg_flows
    description: >-
      Births, deaths, migration and marriages in one shape, with blank cells filled: one row per flow,
      territory, period and cell.
    data_tests:
      - has_key: {arguments: {columns: [flow, territory_id, year, half, sex, age_from, age_to, by_cohort, subgroup, scope, is_margin]}}

  - name: stg_counts
    description: >-
      Stocks and yearly flows together, each person once: one row per measure, source, territory, year and
      cell.
    data_tests:
      - has_key: {arguments: {columns: [measure, source, territory_id, year, sex, age_from, age_to, by_cohort, subgroup, scope]}}
