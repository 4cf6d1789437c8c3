models:
  - name: headship_rates
    description: Households per person by age, one row per series of `derived_rates`, projected year and sex.
    data_tests:
      - has_key: {arguments: {columns: [headship_id, year, sex]}}

  - name: household_stocks
    description: >-
      The people who live in households, which is all but the declared special population: one row per row of
      `ordinary_stocks`, and one per projection, territory, year and sex for those found in the pyramid.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, year, sex, subgroup, is_found]}}

  - name: past_occupancy
    description: >-
      People in households per dwelling, one row per projection, territory and year with a stock of dwellings
      in the fifteen up to the base.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, year]}}

  - name: household_sizes
    description: >-
      One row per projection, scenario and territory, with its people and households in the base, and the
      `usual_size` of a new home for which none is stated.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id]}}

  - name: dwelling_plans
    description: >-
      One row per projection, scenario, territory with dwellings or headship rates, and year. `occupancy`
      is per dwelling: households where there are headship rates, and otherwise people. `per_dwelling` is the
      same without the special population that was found, since the engine steers only the others.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year]}}

  - name: added_people
    description: >-
      The people of new homes, and extra migrants: one row per projection, scenario, territory, scope, year,
      sex and age group.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, scope, year, sex, age_from, age_to]}}
