models:
  - name: lineage
    description: >-
      One row per territory and each ancestor or zone that holds it, itself included.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, ancestor_id]}}

  - name: places
    description: >-
      One row per territory or zone, with its area and the years in which it exists.
    data_tests:
      - has_key: {arguments: {columns: [territory_id]}}

  - name: piece_counts
    description: >-
      One row per territory and year: how many pieces must report for their sum to cover it.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, year]}}

  - name: reports
    description: >-
      One row per measure, source, territory and year that has figures of its own, with the detail that they
      have.
    data_tests:
      - has_key: {arguments: {columns: [measure, source, territory_id, year]}}

  - name: report_sums
    description: >-
      One row per report of a territory whose children also report, with both totals.
    data_tests:
      - has_key: {arguments: {columns: [measure, source, territory_id, year]}}

  - name: contributors
    description: >-
      One row per report and each ancestor that it helps to cover, with the detail that all the parts share.
    data_tests:
      - has_key: {arguments: {columns: [measure, source, year, territory_id, ancestor_id]}}

  - name: summed_counts
    description: >-
      One row per cell of the parents and zones whose figures are sums of their parts.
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
      One row per source, year, territory, sex and subgroup, with its age groups graduated to a list of
      single ages.
    data_tests:
      - has_key: {arguments: {columns: [source, year, territory_id, sex, subgroup]}}

  - name: observed_stocks
    description: >-
      One row per source, territory, year, sex and subgroup, with its total and any single ages.
    data_tests:
      - has_key: {arguments: {columns: [source, territory_id, year, sex, subgroup]}}

  - name: stocks
    description: >-
      Observed stocks and January estimates: one row per source, territory, year, sex and subgroup.
    data_tests:
      - has_key: {arguments: {columns: [source, territory_id, year, sex, subgroup]}}

  - name: flow_totals
    description: >-
      One row per flow, territory, year and sex, over all ages.
    data_tests:
      - has_key: {arguments: {columns: [flow, territory_id, year, sex]}}

  - name: flow_ages
    description: >-
      One row per migration flow, territory, year, sex, subgroup and scope, with a list by cohort age.
    data_tests:
      - has_key: {arguments: {columns: [flow, territory_id, year, sex, subgroup, scope]}}

  - name: yearly_totals
    description: >-
      One row per territory and year, with its opening and closing stocks and its registered flows.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, year]}}

  - name: boundary_groups
    description: >-
      One row per year and territory in a boundary change, grouped with those that together keep their
      outline.
    data_tests:
      - has_key: {arguments: {columns: [year, group_id, territory_id]}}

  - name: boundary_transfers
    description: >-
      One row per territory and year: the people gained or lost because a boundary moved.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, year]}}

  - name: census_breaks
    description: >-
      One row per territory and year whose change is a correction of the count and not migration.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, year]}}

  - name: yearly_balances
    description: >-
      One row per territory and year: its growth split into births, deaths, migration and boundary change.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, year]}}

  - name: age_specific_rates
    description: >-
      Death and birth rates, given or worked out from events: one row per territory, year, sex, subgroup and
      age group.
    data_tests:
      - has_key: {arguments: {columns: [component, territory_id, year, sex, subgroup, age_from, age_to, by_cohort]}}

  - name: schedules
    description: >-
      Death and birth rates as lists by single age: one row per territory, year, sex and subgroup.
    data_tests:
      - has_key: {arguments: {columns: [component, territory_id, year, sex, subgroup]}}

  - name: history_notes
    description: >-
      One row per thing in the observed history that was presumed or looks suspicious.
