models:
  - name: age_structures
    description: >-
      Observed, projected and published people with ages as a list: one row per series, scenario, territory,
      year and sex, or per subgroup of it.

  - name: foreigners
    description: One row per source, territory and year, with the people in the study's foreign subgroups.
    data_tests:
      - has_key: {arguments: {columns: [source, territory_id, year]}}

  - name: interpolated_totals
    description: >-
      One row per territory and year that has events but lacks a count at one of its ends, with its people on
      1 January and at mid-year, from the counts on either side.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, year]}}

  - name: observed_figures
    description: One row per territory and observed year, with the sums that indicators are ratios of.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, year]}}

  - name: projected_figures
    config: {materialized: per_projection, meta: {by_scenario: [series, scenario]}}
    description: >-
      One row per projection, scenario, territory and year, with the sums that indicators are ratios of.
    data_tests:
      - has_key: {arguments: {columns: [series, scenario, territory_id, year]}}

  - name: series_totals
    description: One row per series, scenario, territory and year, with its observed, projected or published total.
    data_tests:
      - has_key: {arguments: {columns: [series, scenario, territory_id, year]}}

  - name: all_series
    description: The rows of `series_catalogue`.
    data_tests:
      - has_key: {arguments: {columns: [series, scenario]}}

  - name: fact_rows
    description: >-
      One row per series, scenario, lowest territory, year and sex, with its names and a column for each age
      group. It is stored so that `population_facts` needs no join.
    data_tests:
      - has_key: {arguments: {columns: [series_key, territory_id, year, sex]}}
