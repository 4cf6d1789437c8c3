models:
  - name: household_runs
    description: >-
      One row per projection, scenario, territory and year with households: their heads of each sex, a list of
      `cells` by kind and age group, and the `width` of their range for known people.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year]}}

  - name: school_territories
    description: >-
      One row per projection and school, with the territory whose children it follows, and the one above that.
    data_tests:
      - has_key: {arguments: {columns: [projection, school_id]}}

  - name: planned_years
    description: >-
      In a study with schools, one row per projection, scenario, territory and year in which homes or extra
      migrants change its trend.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year]}}

  - name: school_runs
    description: One row per projection, scenario, open school and year, with its grades as a list.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, school_id, year]}}
