models:
  - name: school_bands
    description: The study's school ages, one row per band.
    data_tests:
      - has_key: {arguments: {columns: [age_from]}}

  - name: publishable_stocks
    description: >-
      One row per projection or estimate, scenario, territory, date, sex and subgroup: what is rounded for
      publication.
    data_tests:
      - has_key: {arguments: {columns: [series, scenario, territory_id, reference_date, sex, subgroup]}}

  - name: whole_totals
    description: Totals in whole persons, one row per series, scenario, territory and date.
    data_tests:
      - has_key: {arguments: {columns: [series, scenario, territory_id, reference_date]}}

  - name: whole_ages
    description: Lists of whole persons by age, one row per series, scenario, territory, date and sex.
    data_tests:
      - has_key: {arguments: {columns: [series, scenario, territory_id, reference_date, sex]}}
