models:
  - name: estimated_population
    description: >-
      Reference estimates: a census rolled forward with registered flows. One row per estimate, territory,
      date, sex and age. Territories and zones that the estimated level covers are included as sums.
    data_tests:
      - has_key: {arguments: {columns: [estimate, territory_id, reference_date, sex, age]}}
    columns:
      - &estimate
        name: estimate
        data_type: varchar
        description: The name of the `[estimates.NAME]` section.
      - &territory_id
        name: territory_id
        data_type: varchar
        description: The territory or zone; see `territories`.
      - &level
        name: level
        data_type: varchar
        description: The territory's level, or the kind of zone. Filter on it so as not to count people twice.
      - name: reference_date
        data_type: date
        description: 1 January or 1 July.
      - &sex
        name: sex
        data_type: varchar
        description: >-
          `male` or `female`.
      - name: age
        data_type: integer
        description: Completed years on the date; 100 stands for 100 and over.
      - name: population
        data_type: double
        description: Residents.
      - name: basis
        data_type: varchar
        description: >-
          `census` on the 1 January that a census leads to, `intercensal` where revised to meet the next
          census, otherwise `postcensal`.
      - name: is_provisional
        data_type: boolean
        description: >-
          True for a 1 July with no later 1 January, and for dates from the estimate's `provisional_from`.

  - name: estimated_components
    description: >-
      What changed each estimate. One row per estimate, territory, year, period and sex. A `first_half` is
      part of its `year`, so filter on `period` before summing.
    data_tests:
      - has_key: {arguments: {columns: [estimate, territory_id, start_date, end_date, sex]}}
    columns:
      - *estimate
      - *territory_id
      - *level
      - name: year
        data_type: integer
        description: The calendar year of the flows.
      - name: period
        data_type: varchar
        description: >-
          `year`, `first_half` (to 1 July), or `from_census` (from the first census's day to the next 1
          January).
      - name: start_date
        data_type: date
        description: The date of `population_start`.
      - name: end_date
        data_type: date
        description: The date of `population_end`.
      - *sex
      - name: population_start
        data_type: double
        description: Residents at the start.
      - name: births
        data_type: double
        description: Live births.
      - name: deaths
        data_type: double
        description: Deaths.
      - name: immigrants
        data_type: double
        description: Arrivals. Null above the estimated level, where moves between the parts would be counted.
      - name: emigrants
        data_type: double
        description: Departures. Null above the estimated level.
      - name: net_migration
        data_type: double
        description: Arrivals less departures.
      - name: adjustment
        data_type: double
        description: >-
          All change that is not a registered flow. It comes from censuses, boundary changes, the control,
          IGE's formula, or exits from an empty territory.
      - name: census_adjustment
        data_type: double
        description: The part of `adjustment` made to meet a later census.
      - name: boundary_change
        data_type: double
        description: The part of `adjustment` gained or lost in a split or merger.
      - name: population_end
        data_type: double
        description: >-
          `population_start + births - deaths + net_migration + adjustment`.

  - name: growth_typology
    description: >-
      IEEX's typology of growth and regression over two consecutive periods. One row per territory of one
      level, those left out included.
    data_tests:
      - has_key: {arguments: {columns: [territory_id]}}
    columns:
      - *territory_id
      - *level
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

  - name: present_population
    description: >-
      IEEX's present population, which is the residents and the linked non-residents who are there on an
      average day. One row per territory in `linked_population` and observed year from its first count.
      Never sum it over territories, since visitors would be counted twice.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, year]}}
    columns:
      - *territory_id
      - *level
      - name: year
        data_type: integer
        description: The 1 January that the row is about.
      - name: residents
        data_type: double
        description: Residents on 1 January.
      - name: work
        data_type: double
        description: Non-residents there on an average day to work. Null if not counted.
      - name: study
        data_type: double
        description: Non-residents there on an average day to study. Null if not counted.
      - name: second_home
        data_type: double
        description: Non-residents there on an average day at a second home. Null if not counted.
      - name: shopping
        data_type: double
        description: Non-residents there on an average day to shop. Null if not counted.
      - name: tourism
        data_type: double
        description: >-
          Non-residents there on an average day as overnight visitors or day trippers. Null if not counted.
      - name: other
        data_type: double
        description: Non-residents there on an average day for other reasons. Null if not counted.
      - name: linked_population
        data_type: double
        description: All linked non-residents on an average day.
      - name: present_population
        data_type: double
        description: >-
          `residents + linked_population`.
      - name: is_extrapolated
        data_type: boolean
        description: Some link was not counted in this year, and comes from the counts of other years.
