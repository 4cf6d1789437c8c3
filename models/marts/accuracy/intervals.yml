models:
  - name: projection_intervals
    description: >-
      One row per projection, scenario, territory, parent or zone, and year after the base: ranges for the
      total, from a prior blended with the errors of earlier origins. Ranges do not add up over territories.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year]}}
    columns:
      - &projection
        name: projection
        data_type: varchar
        description: The projection's name.
      - &scenario
        name: scenario
        data_type: varchar
        description: The scenario's name.
      - &territory_id
        name: territory_id
        data_type: varchar
        description: The territory; see `territories`.
      - &level
        name: level
        data_type: varchar
        description: The territory's level.
      - &year
        name: year
        data_type: integer
        description: The 1 January that the row is about.
      - &population
        name: population
        data_type: double
        description: People on 1 January, as projected.
      - &lower_80
        name: lower_80
        data_type: double
        description: The lower limit of the range that should hold 80% of outcomes.
      - &upper_80
        name: upper_80
        data_type: double
        description: The upper limit of the 80% range.
      - &lower_95
        name: lower_95
        data_type: double
        description: The lower limit of the 95% range.
      - &upper_95
        name: upper_95
        data_type: double
        description: The upper limit of the 95% range.
      - &is_conditional
        name: is_conditional
        data_type: boolean
        description: >-
          True if the range takes the control for exact (`exact_control`). Otherwise it includes the
          control's own error.
      - &is_beyond_history
        name: is_beyond_history
        data_type: boolean
        description: >-
          True if the year is further ahead than history could test, so that the range is extrapolated.
      - &errors_of
        name: errors_of
        data_type: varchar
        description: >-
          The method whose past errors gave the range: the projection's own, or a quick stand-in for
          `components` and `shares`. It is `prior` where there is no history, and
          `trajectories` where the range is their quantiles.

  - name: projection_age_intervals
    description: >-
      As `projection_intervals`, with one row for each of the school, working and old ages, and for each
      school band. The groups overlap.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year, age_group]}}
    columns:
      - *projection
      - *scenario
      - *territory_id
      - *level
      - *year
      - name: age_group
        data_type: varchar
        description: >-
          `school`, `working` or `old`; or a school band, such as `school_6_11`.
      - name: ages
        data_type: varchar
        description: >-
          The ages of the group: 5-14, 15-64, 65+, or those of the band.
      - *population
      - *lower_80
      - *upper_80
      - *lower_95
      - *upper_95
      - *is_conditional
      - *is_beyond_history
      - *errors_of
