models:
  - name: stocks
    description: >-
      Observed stocks and January estimates: one row per source, territory, year, sex and subgroup.
    data_tests:
      - has_key: {arguments: {columns: [source, territory_id, year, sex, subgroup]}}

  - name: yearly_totals
    description: >-
      One row per territory and year, with its opening and closing stocks and its registered flows.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, year]}}

  - name: presumed_origins
    description: >-
      One row per territory that is presumed new and each that it may have split from during `year`. The people
      `transferred` are null unless the evidence points to that one alone.
    data_tests:
      - has_key: {arguments: {columns: [to_id, from_id]}}

  - name: boundary_transfers
    description: >-
      One row per territory and year: the people gained or lost because a boundary moved.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, year]}}

  - name: census_breaks
    description: One row per territory and year whose change is a correction of the count and not migration.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, year]}}

  - name: interruptions
    description: One row per territory and year in which a boundary change or a census breaks its series.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, year, is_boundary_change]}}

  - name: yearly_balances
    description: >-
      One row per territory and year: its growth split into births, deaths, migration and boundary change.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, year]}}

  - name: incomplete_years
    description: >-
      One row per territory, component and year whose registered births or deaths are cut short. `events` and
      the `fewest` expected are null where it is only a part or a sum of such a territory.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, component, year]}}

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
