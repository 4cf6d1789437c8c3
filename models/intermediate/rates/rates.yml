models:
  - name: unrated_stocks
    description: >-
      The stocks from which missing rates are inferred: one row per projection, component, root territory,
      year and sex.
    data_tests:
      - has_key: {arguments: {columns: [projection, component, root_id, year, sex]}}

  - name: implied_schedules
    description: >-
      The country's rates, or standard ones fitted to the stocks, where a study has none: one row per
      projection, component, territory, sex and year.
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

  - name: past_rates
    description: >-
      Each past year's own rates, from its table or those on either side: one row per projection, component,
      territory with rates, sex and year. `trend` has the death rates on their trend.
    data_tests:
      - has_key: {arguments: {columns: [projection, component, territory_id, sex, year]}}

  - name: calibrations
    description: >-
      The factors that bring the rates to each territory's births and deaths: one row per projection, territory,
      component, sex and past year, with that year's `events`. The row with no year is for the future.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, component, sex, year]}}

  - name: fertility_trends
    description: >-
      The total fertility of a projection's territories together: one row per projection, root and past year
      that has rates, births or children to show it.
    data_tests:
      - has_key: {arguments: {columns: [projection, root_id, year]}}
