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
      The people of `population_facts` that `age_structures` does not have as they are needed: sums over
      subgroups, and totals with no ages, as a list of one item. One row per series, scenario, territory, year
      and sex.
    data_tests:
      - has_key: {arguments: {columns: [series, scenario, territory_id, year, sex]}}

  - name: fact_places
    description: >-
      The names of each territory in `population_facts`, and the `years` in which no territory within it has a
      figure. One row per series, scenario and territory, or two where the headline series changes.
    data_tests:
      - has_key: {arguments: {columns: [series, scenario, territory_id, is_headline]}}
