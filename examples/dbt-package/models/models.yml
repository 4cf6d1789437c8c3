models:
  - name: study
    description: One row, with the text of the study, which says what to project.
  - name: territories
    description: One row per town or county, in the columns of popduck's input table.
  - name: population
    description: One row per town, year, sex and age group, in the columns of popduck's input table.
  - name: pupils
    description: One row per territory and projected year, with its children of primary school age.
    columns:
      - name: pupils
        data_tests: [not_null]
