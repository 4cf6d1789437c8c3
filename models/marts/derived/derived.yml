models:
  - name: derived_projections
    description: >-
      Pupils, labour force, households or any other measure of `derived_rates`, as population times rate.
      Counted households are here too, with the same headship for both sexes.
      One row per projection, scenario, measure, territory, year and sex. Parents are the sums of their
      parts.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, measure, territory_id, year, sex]}}
    columns:
      - &projection
        name: projection
        data_type: varchar
        description: The projection's name in the study file.
      - &scenario
        name: scenario
        data_type: varchar
        description: The scenario's name; `observed` in the observed series.
      - name: measure
        data_type: varchar
        description: As named in `derived_rates`.
      - &territory_id
        name: territory_id
        data_type: varchar
        description: The territory or zone; see `territories`.
      - &level
        name: level
        data_type: varchar
        description: The territory's level, or the kind of zone. Filter on it so as not to count people twice.
      - &year
        name: year
        data_type: integer
        description: The 1 January that the row is about.
      - &sex
        name: sex
        data_type: varchar
        description: "`male` or `female`."
      - name: rates_from
        data_type: varchar
        description: The territory whose rates were used; null in a sum.
      - name: value
        data_type: double
        description: The number of pupils, workers, households or the like.

  - name: projected_dwellings
    description: >-
      Dwellings, households and the migration that housing added, one row per projection, scenario, territory
      and year. It has the scenarios with households, dwellings or developments.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year]}}
    columns:
      - *projection
      - *scenario
      - *territory_id
      - *level
      - *year
      - name: dwellings
        data_type: double
        description: The stock in the table `dwellings`, plus `new_dwellings`. Null where that table does not reach.
      - name: new_dwellings
        data_type: double
        description: The homes of `developments` that are expected to be finished since the base, less those demolished.
      - name: household_population
        data_type: double
        description: The population without any special population.
      - name: persons_per_dwelling
        data_type: double
        description: "`household_population` over `dwellings`."
      - name: households
        data_type: double
        description: The total of `projected_households`. Null without it.
      - name: dwellings_needed
        data_type: double
        description: >-
          The stock that these people need, with the base year's share of empty and second homes.
          With no stock of dwellings in the study, one for each household.
      - name: housing_migration
        data_type: double
        description: The net migration that housing added during the year. Null at the horizon.
      - name: households_lower_80
        data_type: double
        description: The lower end of their 80% range, from the errors of the population and of headship.
      - name: households_upper_80
        data_type: double
        description: Its upper end.
      - name: dwellings_needed_lower_80
        data_type: double
        description: The lower end of the 80% range of `dwellings_needed`.
      - name: dwellings_needed_upper_80
        data_type: double
        description: Its upper end.
      - &series_key
        name: series_key
        data_type: varchar
        description: The series and scenario, as in `municipal/medium`. It joins to `series_catalogue`.

  - name: projected_households
    description: >-
      Households, one row per projection, scenario, territory, year, age of head and kind. The rows of a
      territory and year add up to its total.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year, age, kind]}}
    columns:
      - *projection
      - *scenario
      - *territory_id
      - *level
      - *year
      - name: age
        data_type: varchar
        description: The head's age group. Null unless the table `households` has ages.
      - name: kind
        data_type: varchar
        description: As named in the table `households`. Null where it has no kinds.
      - name: households
        data_type: double
        description: The people outside institutions, times headship.
      - *series_key

  - name: school_places
    description: Each open school's pupils beside its capacity, one row per projection, scenario, school and year.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, school_id, year]}}
    columns:
      - *projection
      - *scenario
      - &school_id
        name: school_id
        data_type: varchar
        description: As in the table `schools`.
      - &school_year
        name: year
        data_type: integer
        description: The year in which the roll is counted.
      - name: pupils
        data_type: double
        description: The sum of its grades in `projected_rolls`.
      - name: lower_80
        data_type: double
        description: The lower end of the 80% range, sized by the errors of forecasts from the study's earlier rolls.
      - name: upper_80
        data_type: double
        description: Its upper end.
      - name: capacity
        data_type: double
        description: As in the table `schools`.
      - name: chance_over_capacity
        data_type: double
        description: The chance, from 0 to 1, of more pupils than that in this year. Null with no capacity.
      - name: name
        data_type: varchar
        description: The school's name.
      - &school_territory_id
        name: territory_id
        data_type: varchar
        description: The territory or zone that it serves.
      - name: is_counted
        data_type: boolean
        description: True in a year whose roll was given, and not projected.
      - *series_key

  - name: projected_rolls
    description: One row per projection, scenario, open school, year and grade that has pupils.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, school_id, year, grade]}}
    columns:
      - *projection
      - *scenario
      - *school_id
      - *school_year
      - name: grade
        data_type: integer
        description: As numbered in `school_rolls`.
      - name: pupils
        data_type: double
        description: The pupils in that grade.
      - *school_territory_id
      - *series_key

  - name: school_age_population
    description: People of school age, one row per series, scenario, territory, year and band.
    data_tests:
      - has_key: {arguments: {columns: [series, scenario, territory_id, year, ages]}}
    columns:
      - name: series
        data_type: varchar
        description: "`observed`, or a projection's name."
      - *scenario
      - *territory_id
      - *level
      - *year
      - &ages
        name: ages
        data_type: varchar
        description: The band, such as `6-11`.
      - name: age_from
        data_type: integer
        description: Its first age.
      - name: age_to
        data_type: integer
        description: Its last age.
      - name: is_compulsory
        data_type: boolean
        description: Whether schooling is compulsory at these ages.
      - name: population
        data_type: double
        description: People of both sexes. Ages observed in wider groups are graduated.
      - *series_key

  - name: school_scenarios
    description: >-
      Idescat's choice of scenario for school planning: each scenario against the latest children and births
      observed since the base. One row per projection, scenario and territory that has any.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id]}}
    columns:
      - *projection
      - *scenario
      - *territory_id
      - *level
      - name: children_year
        data_type: integer
        description: The latest 1 January after the base with observed ages.
      - name: projected_children
        data_type: double
        description: People aged 0-15 then, as projected.
      - name: observed_children
        data_type: double
        description: The same as observed.
      - name: births_year
        data_type: integer
        description: The latest projected year with registered births.
      - name: projected_births
        data_type: double
        description: Births then, as projected.
      - name: observed_births
        data_type: double
        description: The same as registered.
      - name: distance
        data_type: double
        description: The mean of the two absolute differences, in percent of what was observed.
      - name: is_chosen
        data_type: boolean
        description: Whether this is the territory's closest scenario. A tie goes to the medium one.

  - name: enrolment_checks
    description: >-
      Projected people of compulsory school age beside enrolled pupils, one row per projection, scenario,
      territory, year and band.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year, ages]}}
    columns:
      - *projection
      - *scenario
      - *territory_id
      - *level
      - *year
      - *ages
      - name: population
        data_type: double
        description: Projected people of these ages.
      - name: pupils
        data_type: double
        description: Pupils of these ages who live there.
      - name: pupils_per_person
        data_type: double
        description: Pupils over people; near 1 if the projection is right.
      - name: agrees
        data_type: boolean
        description: Whether the two are within the study's `enrolment_tolerance`.
      - name: is_chosen
        data_type: boolean
        description: Whether `school_scenarios` chose this scenario.

  - name: rounded_totals
    description: >-
      Every projection's and estimate's totals in whole persons, with children that add up to their parents.
      One row per series, scenario, territory and date.
    data_tests:
      - has_key: {arguments: {columns: [series, scenario, territory_id, reference_date]}}
    columns:
      - &series
        name: series
        data_type: varchar
        description: The name of a projection or an estimate.
      - &rounded_scenario
        name: scenario
        data_type: varchar
        description: The projection's scenario, or `estimated`.
      - *territory_id
      - *level
      - &rounded_year
        name: year
        data_type: integer
        description: The year of `reference_date`.
      - &reference_date
        name: reference_date
        data_type: date
        description: 1 January, or 1 July in an estimate.
      - &population
        name: population
        data_type: bigint
        description: Whole persons.
      - *series_key

  - name: rounded_population
    description: >-
      Whole persons by sex and age, for the series listed in `[whole_persons] by_age`. Ages add up to sexes,
      sexes to `rounded_totals`, and children to parents. One row per series, scenario, territory, date, sex
      and age.
    data_tests:
      - has_key: {arguments: {columns: [series, scenario, territory_id, reference_date, sex, age]}}
    columns:
      - *series
      - *rounded_scenario
      - *territory_id
      - *level
      - *rounded_year
      - *reference_date
      - *sex
      - name: age
        data_type: integer
        description: Age in completed years. The last is open.
      - *population
      - *series_key
