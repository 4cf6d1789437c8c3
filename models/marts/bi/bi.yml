models:
  - name: population_facts
    description: >-
      People by five-year age group, with names and dates, one row per series, scenario, territory, year, sex
      and age group. It has only the lowest territories, so a sum within one `series_key` and `year` is right.
    data_tests:
      - has_key: {arguments: {columns: [series_key, territory_id, year, sex, age_group]}}
    columns:
      - name: series_key
        data_type: varchar
        description: The series and scenario, as in `municipal/medium`. Filter or group on it before summing.
      - name: series
        data_type: varchar
        description: "`observed`, or a projection's name."
      - name: scenario
        data_type: varchar
        description: The scenario's name; `observed` in the observed series.
      - name: kind
        data_type: varchar
        description: "`observed`, `projected` or `published`."
      - name: is_headline
        data_type: boolean
        description: True for one series a year, which is history and then the main projection's central scenario.
      - name: territory_id
        data_type: varchar
        description: The territory's id. No territory within it has a figure in this series and year.
      - name: name
        data_type: varchar
        description: The territory's name. Two territories can share one.
      - name: level
        data_type: varchar
        description: The territory's level, or the kind of zone. Filter on it so as not to count people twice.
      - name: parent_id
        data_type: varchar
        description: The id of the territory that it lies in.
      - name: parent_name
        data_type: varchar
        description: The name of that territory.
      - name: tier_1_name
        data_type: varchar
        description: The name of its ancestor at the top of the tree, such as the country.
      - name: tier_2_name
        data_type: varchar
        description: The name of its ancestor one step below the top, or else its own.
      - name: tier_3_name
        data_type: varchar
        description: The name of its ancestor two steps below the top, or else its own.
      - name: tier_4_name
        data_type: varchar
        description: The name of its ancestor three steps below the top, or else its own.
      - name: year
        data_type: integer
        description: The year.
      - name: reference_date
        data_type: date
        description: The day on which the people are counted.
      - name: sex
        data_type: varchar
        description: "`male` or `female`; null where the source has no sexes."
      - name: age_group
        data_type: varchar
        description: From `00-04` to `95+`, which sort as text; null where the source has no ages.
      - name: age_from
        data_type: integer
        description: The first age of the group.
      - name: broad_age_group
        data_type: varchar
        description: "`00-14`, `15-64` or `65+`."
      - name: population
        data_type: double
        description: People.

  - name: table_catalogue
    description: One row per table or view that popduck builds for analysts, and whether this study fills it.
    data_tests:
      - has_key: {arguments: {columns: [table_name]}}
    columns:
      - name: table_name
        data_type: varchar
        description: The table or view.
      - name: subject
        data_type: varchar
        description: What it is about, such as `Projections` or `Accuracy`.
      - name: has_rows
        data_type: boolean
        description: Whether this study fills it.
      - name: needs
        data_type: varchar
        description: What a study needs to fill it.
      - name: description
        data_type: varchar
        description: What it holds.
