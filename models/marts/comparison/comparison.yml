models:
  - name: series_catalogue
    description: >-
      One row per series and scenario: the observations, each of the study's projections and each published
      one. Any two can be compared.
    data_tests:
      - has_key: {arguments: {columns: [series, scenario]}}
    columns:
      - name: series
        data_type: varchar
        description: "`observed`, or a projection's name. Tables of projections call it `projection`."
      - name: scenario
        data_type: varchar
        description: The scenario's name; `observed` in the observed series.
      - name: series_key
        data_type: varchar
        description: The series, a slash and the scenario, for BI tools that join on one column only.
      - name: kind
        data_type: varchar
        description: "`observed`, `projected` by this study, or `published` by someone else."
      - name: first_year
        data_type: integer
        description: The first 1 January with a population.
      - name: last_year
        data_type: integer
        description: The last 1 January with a population.
      - name: has_ages
        data_type: boolean
        description: Whether any of its populations is by age, so that it has pyramids.
      - name: territories
        data_type: integer
        description: How many territories and zones it has.
      - name: preference
        data_type: integer
        description: >-
          1 for the series that macros and the report take by default: the study's projection with the latest
          base, and then the most territories.

  - name: published_population
    description: >-
      One row per published projection, scenario, territory, year, sex and age group, in the publisher's own
      territories and groups.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year, sex, age]}}
    columns:
      - &projection
        name: projection
        data_type: varchar
        description: The published projection's name in the study's data.
      - &scenario
        name: scenario
        data_type: varchar
        description: The publisher's scenario.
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
      - &series_key
        name: series_key
        data_type: varchar
        description: The series and scenario, as in `municipal/medium`. It joins to `series_catalogue`.

  - name: published_components
    description: >-
      One row per published projection, scenario, territory, year and sex, summed over ages. A component is
      either by sex or in the row with no sex, never both, so the rows of a year can be added.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year, sex]}}
    columns:
      - *projection
      - *scenario
      - *territory_id
      - *level
      - *year
      - *sex
      - name: births
        data_type: double
        description: Live births.
      - name: deaths
        data_type: double
        description: Deaths.
      - name: immigrants
        data_type: double
        description: Arrivals.
      - name: emigrants
        data_type: double
        description: Departures.
      - name: net_migration
        data_type: double
        description: As published, or else arrivals less departures.
      - *series_key

  - name: auto_choices
    description: >-
      One row per `auto` projection and method that it uses, as chosen from data up to the base year.
    data_tests:
      - has_key: {arguments: {columns: [projection, decides, method, settings]}}
    columns:
      - &auto_projection
        name: projection
        data_type: varchar
        description: The projection's name in the study file.
      - name: decides
        data_type: varchar
        description: >-
          `totals`, or `sex and age` within them.
      - &method
        name: method
        data_type: varchar
        description: The method.
      - name: settings
        data_type: varchar
        description: Its damping, shrinkage and other settings, as JSON.
      - name: weight
        data_type: double
        description: Its share in the average. The weights for the totals add up to 1.
      - name: relative_error
        data_type: double
        description: >-
          Its mean absolute error from earlier origins, over that of constant share. Null if it was not
          tried, and for sex and age.
      - name: origins
        data_type: varchar
        description: The earlier base years that the trials could start from.

  - name: projection_errors
    description: >-
      One row per projection (published ones too), scenario, territory and year after the base that has
      since been observed. An error is projected less observed, and is the sum of its five parts where all
      are known.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year]}}
    columns:
      - &projection_projection
        name: projection
        data_type: varchar
        description: The name of a projection of the study, or of a published one.
      - &projection_scenario
        name: scenario
        data_type: varchar
        description: The scenario's name.
      - *territory_id
      - *level
      - &projection_year
        name: year
        data_type: integer
        description: The 1 January that the row is about.
      - name: is_published
        data_type: boolean
        description: True for a projection from `published_population`.
      - &base_year
        name: base_year
        data_type: integer
        description: The first year of the projection.
      - &years_ahead
        name: years_ahead
        data_type: integer
        description: Years since the base year.
      - name: base_population
        data_type: double
        description: The projection's population in its base year.
      - name: size_class
        data_type: varchar
        description: The class of `base_population`, in powers of ten, such as `100-999`.
      - name: projected
        data_type: double
        description: People projected.
      - name: observed
        data_type: double
        description: People observed, within that year's boundaries.
      - name: error
        data_type: double
        description: Projected less observed, in people.
      - name: percent_error
        data_type: double
        description: The error as a percentage of the observed; null where nobody lives.
      - name: age_structure_error
        data_type: double
        description: >-
          Absolute errors by sex and five-year age to 85+, summed, as a percentage of the observed
          population. Wider groups are used where a side has no finer ones.
      - name: base_error
        data_type: double
        description: The part that was already there in the base year, in people.
      - name: births_error
        data_type: double
        description: >-
          The part due to births, in people; null unless projected and registered in every year since the
          base.
      - name: deaths_error
        data_type: double
        description: >-
          The part due to deaths (positive if too few were projected), in people; null unless projected and
          registered in every year since the base.
      - name: migration_error
        data_type: double
        description: >-
          The part due to net migration, in people. Observed migration is as registered, or else what births
          and deaths leave unexplained.
      - name: other_error
        data_type: double
        description: >-
          The rest, in people: boundary changes, census corrections and the projection's adjustments.
      - name: has_boundary_change
        data_type: boolean
        description: >-
          True if the territory's boundary has moved since the base year, so that unlike areas are compared.
      - name: is_within_80
        data_type: boolean
        description: Whether the observed lies in the 80% range; null where there is none.
      - name: is_within_95
        data_type: boolean
        description: Whether the observed lies in the 95% range.
      - name: half_trend_error
        data_type: double
        description: >-
          The percent error of a yardstick: the mean of no change and of the ten years' trend before the base.
      - name: range_score
        data_type: double
        description: >-
          The 80% range's width plus ten times any miss, as a percentage of the observed. Lower is better.
      - *series_key

  - name: projection_error_summary
    description: >-
      One row per projection, scenario, level, years ahead and size class, and one for `all` sizes. Figures
      are percentages. Empty territories and those whose boundary moved are left out.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, level, years_ahead, size_class]}}
    columns:
      - *projection_projection
      - *projection_scenario
      - *level
      - *years_ahead
      - name: size_class
        data_type: varchar
        description: The class of the base population, or `all`. Filter on it so as not to count twice.
      - name: territories
        data_type: integer
        description: How many territories are compared.
      - name: median_absolute_error
        data_type: double
        description: The median absolute percentage error.
      - name: mean_absolute_error
        data_type: double
        description: The mean absolute percentage error.
      - name: p90_absolute_error
        data_type: double
        description: The absolute percentage error that nine in ten territories stay under.
      - name: weighted_absolute_error
        data_type: double
        description: All absolute errors as a percentage of all people.
      - name: median_bias
        data_type: double
        description: The median percentage error; positive if the projection was too high.
      - name: mean_bias
        data_type: double
        description: The mean percentage error.
      - name: median_age_structure_error
        data_type: double
        description: The median of `age_structure_error`.
      - name: coverage_80
        data_type: double
        description: The percentage of territories that fell within their 80% range.
      - name: coverage_95
        data_type: double
        description: The percentage that fell within their 95% range.
      - name: median_half_trend_error
        data_type: double
        description: The median of the absolute `half_trend_error`, which a method should beat.
      - name: mean_range_score
        data_type: double
        description: The mean `range_score`.
      - *series_key

  - name: projection_intervals
    description: >-
      One row per projection, scenario, territory, parent or zone, and year after the base: ranges for the
      total, from a prior blended with the errors of earlier origins. Ranges do not add up over territories.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year]}}
    columns:
      - *auto_projection
      - *projection_scenario
      - *territory_id
      - *level
      - *projection_year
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
      - *series_key

  - name: projection_age_intervals
    description: >-
      As `projection_intervals`, with one row for each of the school, working and old ages, and for each
      school band. The groups overlap.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year, age_group]}}
    columns:
      - *auto_projection
      - *projection_scenario
      - *territory_id
      - *level
      - *projection_year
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
      - *series_key

  - name: review_findings
    description: >-
      Where a projection departs from a place's own past, worst first: one row per projection, scenario, territory
      and kind. A sound study has few or none.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, kind]}}
    columns:
      - *auto_projection
      - *projection_scenario
      - *territory_id
      - *level
      - {name: year, data_type: integer, description: The year in which it is plainest.}
      - {name: kind, data_type: varchar, description: "What is odd, such as `births_jump` or `unusual_growth`."}
      - name: size
        data_type: double
        description: >-
          The departure, divided by what the place's size and past swings allow. It is at least 1, and ranks
          findings of any kind.
      - {name: message, data_type: varchar, description: "What is odd, and which table or key would change it."}
      - {name: figures, data_type: varchar, description: "The figures in the message, as JSON."}

  - name: editions
    description: One row per edition that `popduck freeze` has kept in the study, with what it was made from.
    data_tests:
      - has_key: {arguments: {columns: [edition]}}
    columns:
      - &edition {name: edition, data_type: varchar, description: "The edition's name, which is also that of its series."}
      - {name: frozen_on, data_type: date, description: The day on which it was frozen.}
      - {name: projection, data_type: varchar, description: The name that the projection had.}
      - *method
      - {name: level, data_type: varchar, description: The level that it projected.}
      - *base_year
      - {name: horizon, data_type: integer, description: Its last year.}
      - {name: hypotheses, data_type: varchar, description: "What each scenario assumed, as JSON."}
      - {name: settings, data_type: varchar, description: "All the projection's keys, as JSON."}
      - {name: input_hashes, data_type: varchar, description: "The SHA-256 of each data file, as JSON."}
      - {name: versions, data_type: varchar, description: "The versions of popduck and its main libraries, as JSON."}

  - name: revisions
    description: >-
      Why the figures have moved since each edition: one row per edition, projection, scenario, territory and year.
      The five parts add up to `after` less `before`.
    data_tests:
      - has_key: {arguments: {columns: [edition, projection, scenario, territory_id, year]}}
    columns:
      - *edition
      - *auto_projection
      - *projection_scenario
      - *territory_id
      - *level
      - {name: year, data_type: integer, description: "The year, from the later base to the earlier horizon."}
      - {name: before, data_type: double, description: "The edition's people, on today's boundaries."}
      - {name: after, data_type: double, description: The projection's people.}
      - {name: base, data_type: double, description: "The part that comes from starting with other people, and their descendants."}
      - {name: fertility, data_type: double, description: The part that comes from other birth rates.}
      - {name: mortality, data_type: double, description: The part that comes from other death rates.}
      - {name: migration, data_type: double, description: The part that comes from other assumptions on migration.}
      - {name: other, data_type: double, description: "The rest: a published control, new homes, or an area's boundary."}
      - *series_key
