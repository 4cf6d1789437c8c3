models:
  - name: study
    description: "One row: the study that this file was built from."
    columns:
      - name: name
        data_type: varchar
        description: The study's name.
      - name: file
        data_type: varchar
        description: The name of the study file.
      - name: format_version
        data_type: integer
        description: The version of this file's layout.
      - &versions
        name: versions
        data_type: varchar
        description: The versions of popduck and its main libraries, as JSON.
      - name: settings
        data_type: varchar
        description: The study's settings as JSON, projections and scenarios aside.
      - name: reference_day
        data_type: varchar
        description: >-
          The month and day on which people are counted, such as `01-01` or `06-30`. Wherever another column
          speaks of 1 January, it means this day.
      - name: built_at
        data_type: timestamp
        description: When the file was last built, in UTC. Show it on a dashboard, so that stale figures are seen.

  - name: projections
    description: One row per projection and scenario, with all that is needed to repeat it.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario]}}
    columns:
      - &projection
        name: projection
        data_type: varchar
        description: The projection's name in the study file.
      - &scenario
        name: scenario
        data_type: varchar
        description: The scenario's name.
      - name: method
        data_type: varchar
        description: "`components`, `shares`, `auto` or another small-area method."
      - name: preset
        data_type: varchar
        description: The office whose choices it starts from, if any.
      - name: level
        data_type: varchar
        description: The level of the territories projected. Ancestors and zones are their sums.
      - name: base_year
        data_type: integer
        description: The first 1 January.
      - name: horizon
        data_type: integer
        description: The last 1 January.
      - name: open_age
        data_type: integer
        description: The age that stands for itself and all above.
      - name: control
        data_type: varchar
        description: The series that the territories add up to, if any.
      - name: control_scenario
        data_type: varchar
        description: The scenario of the control, or parent, that this one is paired with.
      - name: migration_method
        data_type: varchar
        description: The builder of migration, with `auto` resolved.
      - name: fertility_hypothesis
        data_type: varchar
        description: The name of the fertility hypothesis.
      - name: mortality_hypothesis
        data_type: varchar
        description: The name of the mortality hypothesis.
      - name: migration_hypothesis
        data_type: varchar
        description: The name of the migration hypothesis.
      - name: hypotheses
        data_type: varchar
        description: What those hypotheses state, as JSON.
      - name: settings
        data_type: varchar
        description: Every key of the projection, with its preset and defaults filled in, as JSON.
      - name: input_hashes
        data_type: varchar
        description: The SHA-256 of each data file, as JSON.
      - *versions
      - &series_key
        name: series_key
        data_type: varchar
        description: The series and scenario, as in `municipal/medium`. It joins to `series_catalogue`.

  - name: projected_population
    description: >-
      One row per projection, scenario, territory, year, sex, single age and subgroup, from the base year
      on.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year, sex, age, subgroup]}}
    columns:
      - *projection
      - *scenario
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
      - &sex
        name: sex
        data_type: varchar
        description: "`male` or `female`; null for both together."
      - &age
        name: age
        data_type: integer
        description: Age in completed years. The last is open.
      - &subgroup
        name: subgroup
        data_type: varchar
        description: Birthplace, nationality or the like; null for everyone.
      - &population
        name: population
        data_type: double
        description: People on 1 January.
      - *series_key

  - name: projected_totals
    description: One row per projection, scenario, territory and year, whatever the method.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year]}}
    columns:
      - *projection
      - *scenario
      - *territory_id
      - *level
      - *year
      - *population
      - *series_key

  - name: projected_components
    description: >-
      One row per projection, scenario, territory, year and sex. population_end = population_start + births
      - deaths + net_migration + adjustment. The migrants of an ancestor are the sum of its territories',
      and so include moves between them.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year, sex]}}
    columns:
      - *projection
      - *scenario
      - *territory_id
      - *level
      - *year
      - *sex
      - &population_start
        name: population_start
        data_type: double
        description: People on 1 January.
      - name: births
        data_type: double
        description: Live births.
      - &deaths
        name: deaths
        data_type: double
        description: Deaths.
      - &immigrants
        name: immigrants
        data_type: double
        description: Arrivals; null where only net migration is known.
      - &emigrants
        name: emigrants
        data_type: double
        description: Departures; null where only net migration is known.
      - &net_migration
        name: net_migration
        data_type: double
        description: Arrivals less departures.
      - &adjustment
        name: adjustment
        data_type: double
        description: What the control required and no component could absorb.
      - &population_end
        name: population_end
        data_type: double
        description: People on the next 1 January.
      - name: unmet_departures
        data_type: double
        description: >-
          Departures that were assumed but had nobody left to make them. They are not counted.
      - *series_key

  - name: projected_subgroup_components
    description: >-
      One row per projection, scenario, territory, year, sex and subgroup, for projections that have
      subgroups.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year, sex, subgroup]}}
    columns:
      - *projection
      - *scenario
      - *territory_id
      - *level
      - *year
      - *sex
      - *subgroup
      - *population_start
      - name: births
        data_type: double
        description: Babies born into the subgroup.
      - *deaths
      - *immigrants
      - *emigrants
      - *net_migration
      - name: transitions
        data_type: double
        description: Those who joined the subgroup, as by naturalisation, less those who left it.
      - *adjustment
      - *population_end
      - *series_key

  - name: projected_deaths
    description: >-
      One row per projection, scenario, territory, year, sex and age at death, for the territories in
      `projected_rates`.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year, sex, age]}}
    columns:
      - *projection
      - *scenario
      - *territory_id
      - *level
      - *year
      - &projected_sex
        name: sex
        data_type: varchar
        description: "`male` or `female`."
      - *age
      - name: deaths
        data_type: double
        description: Deaths in the year. They add up to those in `projected_components`.
      - *series_key

  - name: projected_rates
    description: >-
      One row per projection, scenario, territory, year, sex, cohort and subgroup: the rates that were
      applied, control included. A projection of over 500 territories keeps only those of ancestors and
      zones, unless it sets `keep_rates`.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year, sex, cohort_age, subgroup]}}
    columns:
      - *projection
      - *scenario
      - *territory_id
      - *level
      - *year
      - *sex
      - &cohort_age
        name: cohort_age
        data_type: integer
        description: The age reached on 31 December; 0 for those born in the year. The last is open.
      - *subgroup
      - name: death_probability
        data_type: double
        description: The cohort's probability of dying in the year.
      - name: fertility_rate
        data_type: double
        description: >-
          Births per woman. With `birth_basis = "age"`, it is by age at the birth. Null for men.
      - *series_key

  - name: projected_migration
    description: >-
      One row per projection, scenario, territory, year, sex, cohort, subgroup and scope, for the
      territories in `projected_rates`.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year, sex, cohort_age, subgroup, scope]}}
    columns:
      - *projection
      - *scenario
      - *territory_id
      - *level
      - *year
      - *sex
      - *cohort_age
      - *subgroup
      - name: scope
        data_type: varchar
        description: >-
          A scope of the inputs, `all` where they name none, or `net` where only the balance is known.
      - *immigrants
      - *emigrants
      - *net_migration
      - *series_key

  - name: projected_moves
    description: >-
      Moves between a projection's own territories, one row per projection, scenario, origin, destination, year
      and sex. A move through the pool has a row into it and a row out of it.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, origin_id, destination_id, year, sex]}}
    columns:
      - *projection
      - *scenario
      - {name: origin_id, data_type: varchar, description: The territory that people leave; null for the pool.}
      - {name: destination_id, data_type: varchar, description: The territory that they move to; null for the pool.}
      - *year
      - *projected_sex
      - {name: migrants, data_type: double, description: People.}
      - *series_key

  - name: projected_trajectories
    description: >-
      One row per projection, scenario, trajectory, territory or zone, and year. Within a trajectory, a parent is
      the sum of its children.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, trajectory, territory_id, year]}}
    columns:
      - *projection
      - &projected_scenario
        name: scenario
        data_type: varchar
        description: The scenario that it is drawn around.
      - &trajectory
        name: trajectory
        data_type: integer
        description: The trajectory's number, from 1. Each is as likely as any other.
      - *territory_id
      - *level
      - *year
      - *population
      - name: aged_0_14
        data_type: double
        description: People aged 0 to 14.
      - name: aged_5_14
        data_type: double
        description: People aged 5 to 14.
      - name: aged_15_64
        data_type: double
        description: People aged 15 to 64.
      - name: aged_65_plus
        data_type: double
        description: People aged 65 and over.
      - name: aged_85_plus
        data_type: double
        description: People aged 85 and over.
      - name: births
        data_type: double
        description: Births during the year; null at the horizon.
      - name: deaths
        data_type: double
        description: Deaths during the year; null at the horizon.
      - name: net_migration
        data_type: double
        description: The rest of the year's growth; null at the horizon.
      - name: child_dependency_15_64
        data_type: double
        description: People under 15 per 100 aged 15 to 64.
      - name: old_age_dependency_15_64
        data_type: double
        description: People aged 65 and over per 100 aged 15 to 64.
      - name: total_dependency_15_64
        data_type: double
        description: The sum of those two.
      - name: ageing_index_0_14
        data_type: double
        description: People aged 65 and over per 100 under 15.
      - *series_key

  - name: trajectory_values
    description: >-
      `projected_trajectories` with one row for each measure, and with the school bands.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, trajectory, territory_id, year, measure]}}
    columns:
      - *projection
      - *projected_scenario
      - *trajectory
      - *territory_id
      - *level
      - *year
      - &measure
        name: measure
        data_type: varchar
        description: >-
          A figure of `projected_trajectories`, such as `population`, or a school band, such as `aged_6_11`.
      - name: value
        data_type: double
        description: The measure's value.
      - *series_key

  - name: projection_quantiles
    description: >-
      One row per projection with trajectories, scenario, territory or zone, year and measure. Quantiles do not
      add up over territories.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year, measure]}}
    columns:
      - *projection
      - *projected_scenario
      - *territory_id
      - *level
      - *year
      - *measure
      - name: p025
        data_type: double
        description: 2.5% of the trajectories are below this.
      - name: p10
        data_type: double
        description: 10% are below this.
      - name: p50
        data_type: double
        description: The median.
      - name: p90
        data_type: double
        description: 90% are below this.
      - name: p975
        data_type: double
        description: 97.5% are below this.
      - *series_key
