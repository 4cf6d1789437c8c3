models:
  - name: flows
    description: >-
      Births, deaths, migration and marriages in one shape, with blank cells filled: one row per flow,
      territory, period and cell.
    data_tests:
      - has_key: {arguments: {columns: [flow, territory_id, year, half, sex, age_from, age_to, by_cohort, subgroup, scope, is_margin]}}

  - name: reported_counts
    description: >-
      Stocks and yearly flows together, each person once: one row per measure, source, territory, year and
      cell.
    data_tests:
      - has_key: {arguments: {columns: [measure, source, territory_id, year, sex, age_from, age_to, by_cohort, subgroup, scope]}}

  - name: reports
    description: >-
      One row per measure, source, territory and year that has figures of its own, with the detail that they
      have.
    data_tests:
      - has_key: {arguments: {columns: [measure, source, territory_id, year]}}

  - name: unit_counts
    description: >-
      One row per territory and year, with the number of basic units in it. Parts cover a territory when their
      units add up to that.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, year]}}

  - name: report_sums
    description: One row per report of a territory whose children report on the same day, with both totals.
    data_tests:
      - has_key: {arguments: {columns: [measure, source, territory_id, year]}}

  - name: contributors
    description: >-
      One row per report and each ancestor that it helps to cover, with the detail that all the parts share.
    data_tests:
      - has_key: {arguments: {columns: [measure, source, year, territory_id, ancestor_id]}}

  - name: summed_counts
    description: One row per cell of the figures that are sums of a territory's parts, or of `crossing_moves`.
    data_tests:
      - has_key: {arguments: {columns: [measure, source, territory_id, year, sex, age_from, age_to, by_cohort, subgroup, scope]}}

  - name: crossing_moves
    description: >-
      Moves as the arrivals and departures of each territory whose border they cross, one row per cell.
    data_tests:
      - has_key: {arguments: {columns: [measure, territory_id, year, sex, age_from, age_to, by_cohort, subgroup, scope]}}

  - name: counts
    description: >-
      Every observed stock and flow at every level: one row per measure, source, territory, year and cell.
    data_tests:
      - has_key: {arguments: {columns: [measure, source, territory_id, year, sex, age_from, age_to, by_cohort, subgroup, scope]}}

  - name: single_ages
    description: >-
      One row per source, year, territory, sex and subgroup, with its age groups graduated to a list of single
      ages. Where those were heaped, `heaped_ages` has them as they were, and `whipple` their index.
    data_tests:
      - has_key: {arguments: {columns: [source, year, territory_id, sex, subgroup]}}

  - name: observed_stocks
    description: >-
      One row per source, territory, year, sex and subgroup, with its day, its total and any single ages.
      Where `ages` are smoothed, `heaped_ages` has them as given.
    data_tests:
      - has_key: {arguments: {columns: [source, territory_id, year, sex, subgroup]}}

  - name: dated_counts
    description: >-
      Counts that do not stand for their year, for each territory counted and each ancestor that those cover:
      one row per source, territory, territory counted, day and cell.
    data_tests:
      - has_key: {arguments: {columns: [source, territory_id, counted_id, reference_date, sex, age_from, age_to, subgroup]}}

  - name: flow_totals
    description: One row per flow, territory, year and sex, over all ages.
    data_tests:
      - has_key: {arguments: {columns: [flow, territory_id, year, sex]}}

  - name: flow_ages
    description: >-
      One row per migration flow, territory, year, sex, subgroup and scope, with a list by cohort age.
    data_tests:
      - has_key: {arguments: {columns: [flow, territory_id, year, sex, subgroup, scope]}}

  - name: registered_balances
    description: >-
      One row per territory, whole year, sex, age group and part that reported it, from `net_migration`.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, year, sex, age_from, age_to, by_cohort, reported_by_id]}}
