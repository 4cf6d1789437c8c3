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
        description: The territory or zone.
      - &level
        name: level
        data_type: varchar
        description: Its level, or the kind of zone. Filter on one level before summing.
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
