models:
  - name: household_counts
    description: >-
      The counted households up to the base year, on its boundaries: one row per projection, territory in or above
      it, part that was counted, year, age group and kind.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, counted_id, year, age_from, age_to, kind]}}

  - name: counted_headship
    description: >-
      One row per projection and territory with counted households, its own or an ancestor's. It has headship by
      age, and each kind's share of each age group, in the base year and at the limit of their trends.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id]}}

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
      One row per projection, scenario, territory with dwellings, and year. `occupancy` is per dwelling:
      households if it is `by_households`, and otherwise people.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year]}}

  - name: added_people
    description: >-
      The people of new homes, and extra migrants: one row per projection, scenario, territory, scope, year,
      sex and age group, with demolition apart.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, scope, year, sex, age_from, age_to, is_loss]}}
