models:
  - name: stg_territories
    description: Every territory, and the one that it is part of. There may be any number of levels.
    data_tests:
      - has_key: {arguments: {columns: [territory_id]}}

  - name: stg_zones
    description: Your own groups of territories, with a row for each member. They may cross other boundaries.
    data_tests:
      - has_key: {arguments: {columns: [zone_id, territory_id]}}

  - name: stg_boundaries
    description: The shape of each territory or zone that has one, given or merged from its parts.
    data_tests:
      - has_key: {arguments: {columns: [territory_id]}}

  - name: stg_territory_changes
    description: Splits and mergers, first visible on 1 January of the year.
    data_tests:
      - has_key: {arguments: {columns: [year, from_id, to_id]}}

  - name: stg_population
    description: >-
      People on the day `counted_on`. The count that stands for its territory and year has no `reference_date`.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, year, reference_date, sex, age_from, age_to, subgroup, source, is_margin]}}

  - name: stg_births
    description: Registered live births, by the baby's sex and the mother's age.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, year, half, sex, age_from, age_to, subgroup, is_margin, by_cohort]}}

  - name: stg_deaths
    description: Registered deaths.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, year, half, sex, age_from, age_to, is_margin, by_cohort]}}

  - name: stg_immigration
    description: Registered arrivals.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, year, half, sex, age_from, age_to, subgroup, scope, is_margin, by_cohort]}}

  - name: stg_emigration
    description: Registered departures.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, year, half, sex, age_from, age_to, subgroup, scope, is_margin, by_cohort]}}

  - name: stg_moves
    description: Registered moves between two territories.
    data_tests:
      - has_key: {arguments: {columns: [origin_id, destination_id, year, half, sex, age_from, age_to, is_margin, by_cohort]}}

  - name: stg_marriages
    description: Registered marriages.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, year, is_margin]}}

  - name: stg_mortality
    description: Death rates or probabilities of dying.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, year, sex, age_from, age_to, by_cohort]}}

  - name: stg_fertility
    description: Births per woman per year, by her age.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, year, sex, age_from, age_to, subgroup, by_cohort]}}

  - name: stg_assumed_mortality
    description: Future death rates or probabilities of dying.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, scenario, year, sex, age_from, age_to, subgroup, by_cohort]}}

  - name: stg_assumed_fertility
    description: Future births per woman per year.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, scenario, year, sex, age_from, age_to, subgroup, by_cohort]}}

  - name: stg_assumed_immigration
    description: Future arrivals.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, scenario, year, sex, age_from, age_to, subgroup, scope, is_margin, by_cohort]}}

  - name: stg_assumed_emigration
    description: Future departures, as counts, rates or probabilities.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, scenario, year, sex, age_from, age_to, subgroup, scope, by_cohort]}}

  - name: stg_assumed_net_migration
    description: Future arrivals less departures, which may be negative.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, scenario, year, sex, age_from, age_to, subgroup, scope, is_margin, by_cohort]}}

  - name: stg_assumed_transitions
    description: Future changes of subgroup, such as naturalisation.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, scenario, year, sex, age_from, age_to, from_subgroup, to_subgroup, by_cohort]}}

  - name: stg_assumed_levels
    description: Targets for headline figures. The rates by age are adjusted to meet them.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, scenario, year, sex, subgroup, measure]}}

  - name: stg_published_population
    description: Other people's projections, to control to or compare with.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year, sex, age_from, age_to, is_margin]}}

  - name: stg_published_components
    description: The yearly flows of published projections. For births, `age` is the mother's.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year, sex, age_from, age_to, by_cohort]}}

  - name: stg_linked_population
    description: People who spend time in a territory without living there, and their days there in a year.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, year, link]}}

  - name: stg_enrolment
    description: Pupils by where they live, in the school year that includes 1 January of the year.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, year, sex, age_from, age_to, is_margin]}}

  - name: stg_derived_rates
    description: Pupils, labour force, households or any other measure, per person of a sex and age.
    data_tests:
      - has_key: {arguments: {columns: [measure, territory_id, scenario, year, sex, age_from, age_to]}}

  - name: stg_households
    description: Counted households, one row per territory, year, age of head and kind.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, year, age_from, age_to, kind, is_margin]}}

  - name: stg_schools
    description: One row per school.
    data_tests:
      - has_key: {arguments: {columns: [school_id]}}

  - name: stg_school_rolls
    description: One row per school, year and grade. `pupils` is null where it is hidden.
    data_tests:
      - has_key: {arguments: {columns: [school_id, year, grade]}}

  - name: stg_dwellings
    description: The stock of dwellings, one row per territory, scenario and year.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, scenario, year]}}

  - name: stg_developments
    description: Homes on top of the trend, one row per territory, scenario, year, project and age group.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, scenario, year, name, age_from, age_to]}}

  - name: stg_extra_migration
    description: Net migrants on top of the trend, one row per territory, scenario, year, sex and age group.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, scenario, year, sex, age_from, age_to, is_margin]}}

  - name: stg_special_population
    description: >-
      People who are replaced as they age, one row per territory, scenario, year, kind, sex and age group.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, scenario, year, kind, sex, age_from, age_to, is_margin]}}

  - name: stg_model_life_tables
    description: Families of model life tables, by the first age of each group; the last group is open.
    data_tests:
      - has_key: {arguments: {columns: [family, sex, level, age, mx, lx, person_years, file]}}

  - name: stg_ledermann_coefficients
    description: Ledermann's model, log q = a0 + a1 log Q, by the first age of each group.
    data_tests:
      - has_key: {arguments: {columns: [sex, age]}}

  - name: stg_fertility_distributions
    description: Shares of fertility by the mother's age, each distribution named by its mean age.
    data_tests:
      - has_key: {arguments: {columns: [mean_age, age_from, age_to]}}

  - name: stg_net_migration
    description: >-
      Registered arrivals less departures.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, year, half, sex, age_from, age_to, subgroup, scope, is_margin, by_cohort]}}

  - name: stg_published_indicators
    description: One row per published projection, scenario, territory, year and indicator.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year, indicator]}}

  - name: stg_editions
    description: One row per edition.
    data_tests:
      - has_key: {arguments: {columns: [edition]}}

  - name: stg_edition_runs
    description: The rows of `runs` that each edition keeps, with their ranges.
    data_tests:
      - has_key: {arguments: {columns: [edition, scenario, territory_id, year, sex, subgroup]}}
