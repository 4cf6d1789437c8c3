models:
  - name: headship_rates
    description: Households per person by age, one row per series of `derived_rates`, projected year and sex.
    data_tests:
      - has_key: {arguments: {columns: [headship_id, year, sex]}}

  - name: past_occupancy
    description: >-
      People per dwelling, without special populations, one row per projection, territory and year with a
      stock of dwellings in the fifteen up to the base.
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
      One row per projection, scenario, territory with dwellings or headship rates, and year. `per_dwelling`
      is in households where there are headship rates, and otherwise in people.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year]}}

  - name: added_people
    description: >-
      The people of new homes, and extra migrants: one row per projection, scenario, territory, scope, year,
      sex and age group.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, scope, year, sex, age_from, age_to]}}
