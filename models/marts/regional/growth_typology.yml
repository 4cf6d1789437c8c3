models:
  - name: growth_typology
    description: >-
      IEEX's typology of growth and regression over two consecutive periods. One row per territory of one
      level, those left out included.
    data_tests:
      - has_key: {arguments: {columns: [territory_id]}}
    columns:
      - &territory_id
        name: territory_id
        data_type: varchar
        description: The territory or zone.
      - &level
        name: level
        data_type: varchar
        description: Its level, or the kind of zone. Filter on one level before summing.
      - name: first_year
        data_type: integer
        description: The 1 January on which the first period starts.
      - name: middle_year
        data_type: integer
        description: The 1 January between the periods.
      - name: last_year
        data_type: integer
        description: The 1 January on which the second period ends.
      - name: population_first
        data_type: double
        description: Residents in `first_year`.
      - name: population_middle
        data_type: double
        description: Residents in `middle_year`.
      - name: population_last
        data_type: double
        description: Residents in `last_year`.
      - name: first_rate
        data_type: double
        description: Mean annual growth in the first period, in percent.
      - name: second_rate
        data_type: double
        description: Mean annual growth in the second period, in percent.
      - name: first_period
        data_type: varchar
        description: >-
          `growth`, `regression`, or `stability` where the rate is exactly 0.
      - name: second_period
        data_type: varchar
        description: The same for the second period.
      - name: growth_class
        data_type: varchar
        description: >-
          `trend_to_` where both periods are alike and `change_to_` where they differ, followed by
          `second_period`. Null if left out.
      - name: trend_sign
        data_type: varchar
        description: For a trend, `+` if the second rate is the higher and `-` if it is the lower.
      - name: intensity
        data_type: double
        description: >-
          `second_rate - first_rate`, in percentage points.
      - name: rank
        data_type: integer
        description: Place by intensity, 1 being the highest. Ties share a place.
      - name: left_out_because
        data_type: varchar
        description: Why the territory has no class. Null if it has one.
      - name: has_boundary_change
        data_type: boolean
        description: It gained or lost territory during the periods, which the rates include.
      - name: has_census_break
        data_type: boolean
        description: A census moved its series during the periods, which the rates include.

  - name: growth_typology_counts
    description: >-
      How many territories are in each class of `growth_typology`. One row per ancestor or zone of those
      territories; a partial one counts only those listed.
    data_tests:
      - has_key: {arguments: {columns: [territory_id]}}
    columns:
      - *territory_id
      - *level
      - name: classified
        data_type: integer
        description: Territories with a class.
      - name: left_out
        data_type: integer
        description: Territories without one.
      - name: growth
        data_type: integer
        description: Growing in the second period.
      - name: regression
        data_type: integer
        description: Shrinking in the second period.
      - name: stability
        data_type: integer
        description: Unchanged in the second period.
      - name: trend_to_growth
        data_type: integer
        description: Growing in both periods.
      - name: trend_to_growth_plus
        data_type: integer
        description: Growing in both, faster in the second.
      - name: trend_to_growth_minus
        data_type: integer
        description: Growing in both, more slowly in the second.
      - name: trend_to_regression
        data_type: integer
        description: Shrinking in both periods.
      - name: trend_to_regression_plus
        data_type: integer
        description: Shrinking in both, more slowly in the second.
      - name: trend_to_regression_minus
        data_type: integer
        description: Shrinking in both, faster in the second.
      - name: change_to_growth
        data_type: integer
        description: Growing in the second period only.
      - name: change_to_regression
        data_type: integer
        description: Shrinking in the second period only.
