sources:
  - name: popduck
    schema: main
    tables:
      - name: school_age_population

models:
  - name: classrooms
    description: One row per municipality and year, with the primary classrooms that its children would fill.
    columns:
      - name: classrooms
        data_tests: [not_null]
