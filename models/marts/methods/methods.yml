models:
  - name: assumption_sources
    description: >-
      One row per projection, scenario, territory and component: where its assumptions came from.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, component]}}
    columns:
      - &projection
        name: projection
        data_type: varchar
        description: The projection's name in the study file.
      - &scenario
        name: scenario
        data_type: varchar
        description: The scenario's name.
      - &territory_id
        name: territory_id
        data_type: varchar
        description: The territory or zone; see `territories`.
      - name: component
        data_type: varchar
        description: "`fertility`, `mortality` or `migration`."
      - name: builder
        data_type: varchar
        description: The rule that turned history into an assumption.
      - name: rates_from_id
        data_type: varchar
        description: The territory whose rates or flows the builder used.
      - name: rates_last_year
        data_type: integer
        description: The last year of the observed rates.
      - name: calibrated_to_id
        data_type: varchar
        description: >-
          The nearest territory with registered births or deaths, to which the rates were scaled.
      - name: calibration_factor
        data_type: double
        description: The factor on the rates, averaged over the sexes.
      - name: assumed_table_id
        data_type: varchar
        description: The territory whose `assumed_*` table replaces the builder's figures, if any.
      - name: assumed_levels_id
        data_type: varchar
        description: The territory whose `assumed_levels` they are bent to, if any.
      - name: migration_reverts
        data_type: boolean
        description: Whether the level of migration moves from its latest toward a long-run one.

  - name: data_quality
    description: >-
      One row per thing that was filled in, repaired or found suspicious, with its place in the input.
    columns:
      - name: severity
        data_type: varchar
        description: "`suspicious`, `repaired`, `filled` or `info`."
      - name: kind
        data_type: varchar
        description: A short code for what happened, such as `census_break`.
      - name: input_table
        data_type: varchar
        description: The input table concerned, if one is.
      - name: file
        data_type: varchar
        description: The data file, relative to the study's folder.
      - name: place
        data_type: varchar
        description: Where in the file.
      - name: projection
        data_type: varchar
        description: The projection concerned, if one is.
      - name: territory_id
        data_type: varchar
        description: The territory concerned, if one is.
      - name: year
        data_type: integer
        description: The year concerned, if one is.
      - name: message
        data_type: varchar
        description: What was found and what was done about it.
      - name: scenario
        data_type: varchar
        description: The scenario concerned, if only one is.
      - name: figures
        data_type: varchar
        description: The figures in the message, by name, as JSON. Its `wording` names the sentence.

  - name: idescat_expected_births
    description: >-
      One row per Idescat projection, territory and recent year: the births behind its fertility
      differential.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, year]}}
    columns:
      - *projection
      - *territory_id
      - &year
        name: year
        data_type: integer
        description: "The year: stocks are at its 1 January, and flows happen during it."
      - name: observed_births
        data_type: double
        description: Registered births.
      - name: expected_births
        data_type: double
        description: The parent's rates times the territory's women on 1 January.

  - name: idescat_fertility_differentials
    description: "One row per Idescat projection and territory: the factor on its parent's fertility."
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id]}}
    columns:
      - *projection
      - *territory_id
      - name: first_year
        data_type: integer
        description: The first year pooled.
      - name: last_year
        data_type: integer
        description: The last year pooled.
      - name: observed_births
        data_type: double
        description: Registered births in those years.
      - name: expected_births
        data_type: double
        description: Births expected from the parent's rates in those years.
      - name: raw_differential
        data_type: double
        description: Observed over expected; null if none were expected.
      - name: differential
        data_type: double
        description: The same within `fertility_limits`, as applied.

  - name: parent_migration_shares
    description: >-
      One row per projection, territory, ancestor and flow: the territory's part of the ancestor's migrants,
      by which Idescat's method and assumed counts are shared out.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, ancestor_id, flow]}}
    columns:
      - *projection
      - *territory_id
      - name: ancestor_id
        data_type: varchar
        description: The territory above.
      - name: flow
        data_type: varchar
        description: "`immigration` or `emigration`."
      - name: migrants
        data_type: double
        description: The territory's registered migrants over the recent years.
      - name: ancestor_migrants
        data_type: double
        description: The ancestor's, moves between its own territories included.
      - name: share
        data_type: double
        description: Their ratio, or the share of the population where flows are not registered.

  - name: ieex_mean_rates
    description: "One row per IEEX projection and territory: the mean rates that are held constant."
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id]}}
    columns:
      - *projection
      - *territory_id
      - name: size_class
        data_type: integer
        description: Its class by base population, from 1 for the smallest; see `size_classes`.
      - name: general_fertility_rate
        data_type: double
        description: Births per woman aged 15 to 49.
      - name: immigration_rate
        data_type: double
        description: Arrivals per person in its size class.
      - name: emigration_rate
        data_type: double
        description: Departures per person in its size class.

  - name: share_history
    description: One row per projection by shares, territory and observed year.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, year]}}
    columns:
      - *projection
      - *territory_id
      - name: parent_id
        data_type: varchar
        description: The territory that it is a share of.
      - *year
      - name: population
        data_type: double
        description: People on 1 January.
      - name: parent_population
        data_type: double
        description: The parent's people, from `parent_source`.
      - name: share
        data_type: double
        description: The one over the other.
      - name: ratio
        data_type: double
        description: >-
          The share over that of the year before; null across a boundary change or a census break.

  - name: share_assumptions
    description: >-
      One row per projection by shares and territory: the share that it starts from, and its yearly ratio.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id]}}
    columns:
      - *projection
      - *territory_id
      - name: base_share
        data_type: double
        description: The share in the base year.
      - name: mean_share
        data_type: double
        description: The mean share over the window.
      - name: mean_ratio
        data_type: double
        description: The arithmetic mean of the yearly ratios.
      - name: ratios
        data_type: integer
        description: How many ratios that mean has.
      - name: share
        data_type: double
        description: The share used.
      - name: ratio
        data_type: double
        description: The ratio used, which may be the user's.

  - name: share_ranges
    description: >-
      One row per territory and year: the spread of all the study's projections by shares, over their
      sources and scenarios.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, year]}}
    columns:
      - *territory_id
      - name: level
        data_type: varchar
        description: The territory's level, or the kind of zone. Filter on it so as not to count people twice.
      - *year
      - name: variants
        data_type: integer
        description: How many projections and scenarios there are.
      - name: lowest
        data_type: double
        description: The smallest population among them.
      - name: mean
        data_type: double
        description: Their mean.
      - name: highest
        data_type: double
        description: The largest.

  - name: assumption_checks
    description: >-
      One row per projection, scenario, territory, year and measure that you assumed: what was asked, and what
      was applied.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year, measure]}}
    columns:
      - *projection
      - *scenario
      - *territory_id
      - *year
      - name: measure
        data_type: varchar
        description: Such as `total_fertility`, `net_migration` or `population`. `housed` is the households, or else the people, that dwellings steer toward.
      - name: asked
        data_type: double
        description: Your figure for that year, with any change that the scenario makes on top.
      - name: applied
        data_type: double
        description: What the projection has, leaving out the people of new homes and extra migrants.
      - name: is_met
        data_type: boolean
        description: Whether the two are within 0.005 children, 0.05 years, or 0.1% of a count. For `housed`, within 5%.
