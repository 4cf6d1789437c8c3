models:
  - name: stable_populations
    description: >
      Sáez's network, one row per stable population. Empty unless the study has `[stable_populations]`.
      Rates are per person per year.
    data_tests:
      - has_key: {arguments: {columns: [population_id]}}
    columns:
      - &population_id
        name: population_id
        data_type: integer
        description: The population's number in this build. It changes when the grids do.
      - &family
        name: family
        data_type: varchar
        description: >
          The mortality model: `west`, a family of `model_life_tables`, `ledermann`, or `brass` with the territory
          and year of its standard.
      - &series
        name: series
        data_type: varchar
        description: >
          `1` is built from growth rates. `A`, `B`, `C` and so on are built from gross reproduction rates,
          one series for each distribution of fertility, the latest first.
      - &life_expectancy
        name: life_expectancy
        data_type: double
        description: Life expectancy at birth of both sexes together, in years.
      - &growth_rate
        name: growth_rate
        data_type: double
        description: The intrinsic rate of natural growth, r.
      - {name: birth_rate, data_type: double, description: "The crude birth rate of both sexes, b."}
      - {name: death_rate, data_type: double, description: "The crude death rate, b - r."}
      - &gross_reproduction
        name: gross_reproduction
        data_type: double
        description: Daughters per woman who lives to 50, R.
      - &net_reproduction
        name: net_reproduction
        data_type: double
        description: Daughters per newborn girl, R0.
      - &fertility_mean_age
        name: fertility_mean_age
        data_type: double
        description: The mean age of the distribution of fertility that the reproduction rates are for.
      - name: fertility_model
        data_type: varchar
        description: "`given` if the distributions are the study's own, `beta` if they are Beta curves."
      - {name: total_fertility, data_type: double, description: Children of both sexes per woman.}
      - name: gross_reproduction_27
        data_type: double
        description: R that gives the same growth at a mean age of 27; null if the network has no such distribution.
      - {name: gross_reproduction_29, data_type: double, description: The same at a mean age of 29.}
      - {name: gross_reproduction_31, data_type: double, description: The same at a mean age of 31.}
      - &male_life_expectancy
        name: male_life_expectancy
        data_type: double
        description: Life expectancy at birth of males.
      - &female_life_expectancy
        name: female_life_expectancy
        data_type: double
        description: Life expectancy at birth of females.
      - &infant_mortality
        name: infant_mortality
        data_type: double
        description: The probability of dying before the first birthday, both sexes.
      - &is_extrapolated
        name: is_extrapolated
        data_type: boolean
        description: Whether either sex lies beyond the levels that its tabulated family lists.
      - name: summed_death_rate
        data_type: double
        description: The death rate as deaths summed over ages, over the population. A check on `death_rate`.
      - name: repeat_kind
        data_type: varchar
        description: >
          `repeat` if an earlier series (A, B, C, then 1) has the same life table and the same growth rate
          to a hundredth of a percentage point, `near` if within two hundredths, else null.
      - {name: repeat_of, data_type: integer, description: The `population_id` that it repeats or nearly repeats.}

  - name: stable_structures
    description: The people and deaths of each stable population, one row per population, sex and age group.
    data_tests:
      - has_key: {arguments: {columns: [population_id, sex, age]}}
    columns:
      - *population_id
      - *family
      - *series
      - *life_expectancy
      - *growth_rate
      - &sex {name: sex, data_type: varchar, description: "`male` or `female`."}
      - &age {name: age, data_type: integer, description: "The group's first age: 0, 1, 5, 10 and so on."}
      - &age_to {name: age_to, data_type: integer, description: The group's last age; null in the open group.}
      - &population_share
        name: population_share
        data_type: double
        description: The share of all people. Both sexes together add up to 1.
      - &death_share
        name: death_share
        data_type: double
        description: The share of all deaths. Both sexes together add up to 1.
      - name: death_share_without_infants
        data_type: double
        description: The share of deaths at age 1 and over; null at age 0.
      - name: fertility_rate
        data_type: double
        description: Births of both sexes per woman per year; 0 for males.

  - name: stable_single_ages
    description: >
      `stable_structures` graduated to single ages, with every group's total kept. One row per population,
      sex and age. Matching reads it, so that any age bands will do.
    data_tests:
      - has_key: {arguments: {columns: [population_id, sex, age]}}
    columns:
      - *population_id
      - *family
      - *sex
      - {name: age, data_type: integer, description: Age in completed years; 100 is 100 and over.}
      - *population_share
      - *death_share

  - name: stable_life_tables
    description: The network's life tables, one row per family, both-sex life expectancy, sex and age group.
    data_tests:
      - has_key: {arguments: {columns: [family, life_expectancy, sex, age]}}
    columns:
      - *family
      - *life_expectancy
      - &stable_sex {name: sex, data_type: varchar, description: "`male`, `female`, or null for both together."}
      - *age
      - *age_to
      - &mx {name: mx, data_type: double, description: "{{ doc('life_table_mx') }}"}
      - &ax {name: ax, data_type: double, description: "{{ doc('life_table_ax') }}"}
      - &qx {name: qx, data_type: double, description: "{{ doc('life_table_qx') }}"}
      - &lx {name: lx, data_type: double, description: "{{ doc('life_table_lx') }}"}
      - &dx {name: dx, data_type: double, description: "{{ doc('life_table_dx') }}"}
      - &person_years {name: person_years, data_type: double, description: "{{ doc('life_table_person_years') }}"}
      - &years_left {name: years_left, data_type: double, description: "{{ doc('life_table_years_left') }}"}
      - &ex {name: ex, data_type: double, description: "{{ doc('life_table_ex') }}"}

  - name: stable_levels
    description: The network's levels of mortality (Sáez's table B), one row per family and life expectancy.
    data_tests:
      - has_key: {arguments: {columns: [family, life_expectancy]}}
    columns:
      - *family
      - *life_expectancy
      - *male_life_expectancy
      - *female_life_expectancy
      - *infant_mortality
      - name: male_parameter
        data_type: double
        description: "Where the male table lies in its family: the interpolated `level`, Ledermann's Q or Brass's α."
      - {name: female_parameter, data_type: double, description: The same for the female table.}
      - *is_extrapolated

  - name: stable_growth_rates
    description: >
      The growth rate at every point of the lettered series' grids, kept or not (Sáez's tables C, 1, 2 and
      5). One row per family, series, life expectancy and gross reproduction rate.
    data_tests:
      - has_key: {arguments: {columns: [population_id]}}
    columns:
      - *family
      - *series
      - *life_expectancy
      - *gross_reproduction
      - *net_reproduction
      - {name: first_approximation, data_type: double, description: "Lotka's first approximation, ln R0 / μ."}
      - name: second_approximation
        data_type: double
        description: Lotka's second approximation, which also takes in the variance of the mother's age.
      - {name: exact_root, data_type: double, description: The real root of Lotka's equation.}
      - {name: population_id, data_type: integer, description: The population's number; null if the limits drop it.}

  - name: stable_reproduction
    description: >
      The reproduction rates that give each population its growth under every distribution of fertility
      (Sáez's tables 3, 4, 6 and 7). One row per population and distribution.
    data_tests:
      - has_key: {arguments: {columns: [population_id, fertility_mean_age]}}
    columns:
      - *population_id
      - *family
      - *series
      - *life_expectancy
      - *growth_rate
      - *fertility_mean_age
      - *gross_reproduction
      - *net_reproduction

  - name: stable_series
    description: The size and reach of each series (Sáez's table D and §10), one row per family and series.
    data_tests:
      - has_key: {arguments: {columns: [family, series]}}
    columns:
      - *family
      - *series
      - *fertility_mean_age
      - {name: populations, data_type: bigint, description: Populations that the limits keep.}
      - {name: repeats, data_type: bigint, description: Those that repeat one of an earlier series.}
      - {name: near_repeats, data_type: bigint, description: Those that nearly do.}
      - {name: min_growth_rate, data_type: double, description: The lowest growth rate.}
      - {name: max_growth_rate, data_type: double, description: The highest growth rate.}
      - {name: min_gross_reproduction, data_type: double, description: The lowest gross reproduction rate.}
      - {name: max_gross_reproduction, data_type: double, description: The highest gross reproduction rate.}

  - name: life_tables
    description: >
      Period life tables by single ages, one row per series, scenario, territory, year, sex and age. A view:
      filter it. A projection of over 500 territories has them only for ancestors and zones, unless it sets
      `keep_rates`.
    data_tests:
      - has_key: {arguments: {columns: [series, scenario, territory_id, year, sex, age]}}
    columns: &life_table
      - &life_series {name: series, data_type: varchar, description: "`observed`, or a projection's name."}
      - &scenario {name: scenario, data_type: varchar, description: The projection's scenario; otherwise `observed`.}
      - &territory_id {name: territory_id, data_type: varchar, description: The territory or zone.}
      - &level {name: level, data_type: varchar, description: "The territory's level, or the zone's kind."}
      - &year {name: year, data_type: integer, description: "The year of the rates, and the 1 January of any population."}
      - *stable_sex
      - {name: age, data_type: integer, description: The group's first age.}
      - *age_to
      - *mx
      - *ax
      - *qx
      - *lx
      - *dx
      - *person_years
      - *years_left
      - *ex
      - &mortality_from
        name: mortality_from
        data_type: varchar
        description: The territory whose death rates these are. It is an ancestor where there are none of its own.

  - name: abridged_life_tables
    description: >
      `life_tables` in the groups 0, 1-4, 5-9 and so on, one row per series, scenario, territory, year, sex
      and age group. A view: filter it.
    data_tests:
      - has_key: {arguments: {columns: [series, scenario, territory_id, year, sex, age]}}
    columns: *life_table

  - name: stable_equivalents
    description: >
      Where each year's fertility and mortality would lead if they never changed and nobody migrated. One row
      per series, scenario, territory and year that has both. Rates are per person per year.
    data_tests:
      - has_key: {arguments: {columns: [series, scenario, territory_id, year]}}
    columns:
      - *life_series
      - *scenario
      - *territory_id
      - *level
      - *year
      - {name: gross_reproduction, data_type: double, description: Daughters per woman who lives through childbearing.}
      - {name: net_reproduction, data_type: double, description: Daughters per newborn girl. 1 is replacement.}
      - name: intrinsic_growth_rate
        data_type: double
        description: The growth rate that the population would settle at; null with no births.
      - {name: intrinsic_birth_rate, data_type: double, description: The crude birth rate that it would settle at.}
      - {name: intrinsic_death_rate, data_type: double, description: The crude death rate that it would settle at.}
      - {name: generation_length, data_type: double, description: Years in which it would grow by `net_reproduction`.}
      - {name: population, data_type: double, description: The actual people on 1 January.}
      - name: stable_equivalent
        data_type: double
        description: >
          The size of the stable population that would in the long run be as large as the actual one. Null
          where women are not known by age.
      - name: momentum
        data_type: double
        description: >
          The final population over today's, were fertility scaled to replacement at once. Above 1, the age
          structure alone would make it grow.
      - *mortality_from
      - name: fertility_from
        data_type: varchar
        description: The territory whose fertility this is. It is an ancestor where there is none of its own.

  - name: stable_equivalent_population
    description: >
      The stable equivalent by sex and age, to set beside the actual pyramid. One row per series, scenario,
      territory, year, sex and age. A view: filter it.
    data_tests:
      - has_key: {arguments: {columns: [series, scenario, territory_id, year, sex, age]}}
    columns:
      - *life_series
      - *scenario
      - *territory_id
      - *level
      - *year
      - *sex
      - {name: age, data_type: integer, description: Age in completed years; the last is open.}
      - {name: population_share, data_type: double, description: The stable share. Both sexes together add up to 1.}
      - {name: population, data_type: double, description: That share of `stable_equivalent`.}
