models:
  - name: indicators
    description: >-
      One row per series, scenario, territory and year, and a column per indicator. A ratio to less than half a
      person is null. The rates of a parent or zone come from its summed events and populations.
    data_tests:
      - has_key: {arguments: {columns: [series, scenario, territory_id, year]}}
    columns:
      - &series
        name: series
        data_type: varchar
        description: "`observed`, or the name of a projection, the study's or a published one."
      - &scenario
        name: scenario
        data_type: varchar
        description: The scenario's name; `observed` in the observed series.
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
        description: "The year: stocks are at its 1 January, and flows happen during it."
      - &uses_graduated_ages
        name: uses_graduated_ages
        data_type: boolean
        description: >-
          Whether the ages were split from groups, so that a band which cuts a group is an estimate.
      - name: population
        data_type: double
        description: Population, in people.
      - name: men
        data_type: double
        description: Men, in people.
      - name: women
        data_type: double
        description: Women, in people.
      - name: feminity_index
        data_type: double
        description: Femininity index, per 100.
      - name: density
        data_type: double
        description: Density, per km².
      - name: foreign_share
        data_type: double
        description: Foreign share, percent.
      - name: mean_age
        data_type: double
        description: Mean age, in years.
      - name: mean_age_men
        data_type: double
        description: Mean age of men, in years.
      - name: mean_age_women
        data_type: double
        description: Mean age of women, in years.
      - name: median_age
        data_type: double
        description: Median age, in years.
      - name: share_0_15
        data_type: double
        description: Share aged 0-15, percent.
      - name: share_16_29
        data_type: double
        description: Share aged 16-29, percent.
      - name: share_65_plus
        data_type: double
        description: Share aged 65 and over, percent.
      - name: share_65_84
        data_type: double
        description: Share aged 65-84, percent.
      - name: share_85_plus
        data_type: double
        description: Share aged 85 and over, percent.
      - name: ageing_index_0_14
        data_type: double
        description: Ageing index over 0-14, per 100.
      - name: ageing_index_0_15
        data_type: double
        description: Ageing index over 0-15, per 100.
      - name: over_ageing_index
        data_type: double
        description: Over-ageing index, per 100.
      - name: child_dependency_16_64
        data_type: double
        description: Child dependency on 16-64, per 100.
      - name: old_age_dependency_16_64
        data_type: double
        description: Old-age dependency on 16-64, per 100.
      - name: total_dependency_16_64
        data_type: double
        description: Total dependency on 16-64, per 100.
      - name: child_dependency_15_64
        data_type: double
        description: Child dependency on 15-64, per 100.
      - name: old_age_dependency_15_64
        data_type: double
        description: Old-age dependency on 15-64, per 100.
      - name: total_dependency_15_64
        data_type: double
        description: Total dependency on 15-64, per 100.
      - name: working_age_structure
        data_type: double
        description: Working-age structure, per 100.
      - name: replacement_index
        data_type: double
        description: Replacement index, per 100.
      - name: trend_index
        data_type: double
        description: Trend index, per 100.
      - name: maternity_rate
        data_type: double
        description: Maternity rate, per 1000.
      - name: births
        data_type: double
        description: Births, in people.
      - name: deaths
        data_type: double
        description: Deaths, in people.
      - name: birth_rate_january
        data_type: double
        description: Crude birth rate on 1 January, per 1000.
      - name: death_rate_january
        data_type: double
        description: Crude death rate on 1 January, per 1000.
      - name: marriage_rate_january
        data_type: double
        description: Crude marriage rate on 1 January, per 1000.
      - name: birth_rate_mid_year
        data_type: double
        description: Crude birth rate at mid-year, per 1000.
      - name: death_rate_mid_year
        data_type: double
        description: Crude death rate at mid-year, per 1000.
      - name: marriage_rate_mid_year
        data_type: double
        description: Crude marriage rate at mid-year, per 1000.
      - name: general_fertility_rate
        data_type: double
        description: General fertility rate, per 1000.
      - name: natural_growth
        data_type: double
        description: Natural growth, in people.
      - name: net_migration
        data_type: double
        description: Net migration, in people.
      - name: total_growth
        data_type: double
        description: Total growth, in people.
      - name: growth_rate
        data_type: double
        description: Growth rate, per 1000.
      - name: total_fertility
        data_type: double
        description: Total fertility, children per woman.
      - name: mean_age_at_birth
        data_type: double
        description: Mean age at birth, in years.
      - name: life_expectancy_male
        data_type: double
        description: Life expectancy of men at birth, in years.
      - name: life_expectancy_female
        data_type: double
        description: Life expectancy of women at birth, in years.
      - name: life_expectancy_65_male
        data_type: double
        description: Life expectancy of men at 65, in years.
      - name: life_expectancy_65_female
        data_type: double
        description: Life expectancy of women at 65, in years.
      - name: life_expectancy
        data_type: double
        description: Life expectancy at birth of both sexes, weighted as they are born, in years.
      - &series_key
        name: series_key
        data_type: varchar
        description: The series and scenario, as in `municipal/medium`. It joins to `series_catalogue`.

  - name: subgroup_fertility
    description: >-
      One row per series, scenario, territory, year and subgroup of mothers, where births or fertility are
      known or projected by subgroup.
    data_tests:
      - has_key: {arguments: {columns: [series, scenario, territory_id, year, subgroup]}}
    columns:
      - *series
      - *scenario
      - *territory_id
      - *level
      - *year
      - name: subgroup
        data_type: varchar
        description: The mothers' nationality or birthplace.
      - name: total_fertility
        data_type: double
        description: Children per woman of that subgroup.
      - name: mean_age_at_birth
        data_type: double
        description: Their mean age at birth, in years.

  - name: pyramids
    description: >-
      One row per series, scenario, territory, year, sex and five-year age group. Groups that the source
      does not separate are graduated.
    data_tests:
      - has_key: {arguments: {columns: [series, scenario, territory_id, year, sex, age]}}
    columns:
      - *series
      - *scenario
      - *territory_id
      - *level
      - *year
      - name: sex
        data_type: varchar
        description: "`male` or `female`; null for both together."
      - name: age
        data_type: varchar
        description: The age group, such as 7, 5-9 or 85+; null for all ages.
      - name: age_from
        data_type: integer
        description: The first age of the group.
      - name: age_to
        data_type: integer
        description: The last age of the group; null if it is open.
      - name: population
        data_type: double
        description: People on 1 January.
      - name: percent
        data_type: double
        description: The share of the territory's whole population, of both sexes.
      - *series_key

  - name: indicator_values
    description: >-
      `indicators` in long form, one row per series, scenario, territory, year and indicator that has a
      value.
    data_tests:
      - has_key: {arguments: {columns: [series, scenario, territory_id, year, indicator]}}
    columns:
      - *series
      - *scenario
      - *territory_id
      - *level
      - *year
      - *uses_graduated_ages
      - name: indicator
        data_type: varchar
        description: Its key in `indicator_catalogue`.
      - name: value
        data_type: double
        description: In the catalogue's unit.
      - *series_key
