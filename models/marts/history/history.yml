models:
  - name: territories
    description: One row per territory or zone.
    data_tests:
      - has_key: {arguments: {columns: [territory_id]}}
    columns:
      - name: territory_id
        data_type: varchar
        description: The code, as text.
      - &name
        name: name
        data_type: varchar
        description: The name.
      - name: level
        data_type: varchar
        description: The level in the tree, or the kind of zone.
      - name: parent_id
        data_type: varchar
        description: The territory above; null for a root or a zone.
      - name: area_km2
        data_type: double
        description: The area, as given or summed from the territories beneath.
      - name: partial
        data_type: boolean
        description: >-
          Whether its listed children fail to cover it, so that their sum is not its population.
      - name: is_zone
        data_type: boolean
        description: Whether it is a grouping that may cut across the tree.
      - name: first_year
        data_type: integer
        description: The first 1 January on which it existed; null if it always has.
      - name: last_year
        data_type: integer
        description: The last 1 January on which it existed; null if it still does.

  - name: territory_ancestors
    description: One row per territory and each territory or zone that contains it, itself included.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, ancestor_id]}}
    columns:
      - &territory_id
        name: territory_id
        data_type: varchar
        description: The territory or zone; see `territories`.
      - name: ancestor_id
        data_type: varchar
        description: A territory or zone that contains it.
      - name: depth
        data_type: integer
        description: The steps between them; 0 for the territory itself.
      - name: ancestor_level
        data_type: varchar
        description: The ancestor's level.
      - name: share
        data_type: double
        description: The part of the territory's people who live in it. Only in a zone can this be under 1.

  - name: observed_population
    description: >-
      One row per source, territory, year, sex, age group and subgroup, in the groups that were published,
      at every level that they can be summed to.
    data_tests:
      - has_key: {arguments: {columns: [source, territory_id, year, sex, age, subgroup]}}
    columns:
      - *territory_id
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
        data_type: varchar
        description: The age group, such as 7, 5-9 or 85+; null for all ages.
      - &age_from
        name: age_from
        data_type: integer
        description: The first age of the group.
      - &age_to
        name: age_to
        data_type: integer
        description: The last age of the group; null if it is open.
      - &subgroup
        name: subgroup
        data_type: varchar
        description: Birthplace, nationality or the like; null for everyone.
      - name: source
        data_type: varchar
        description: The register, census or estimate that counted them; null if none was named.
      - name: is_default_source
        data_type: boolean
        description: Whether indicators use this source. Filter on it where a study has several.
      - &is_summed
        name: is_summed
        data_type: boolean
        description: Whether the figure is the sum of the territories beneath, and not a published one.
      - name: population
        data_type: double
        description: People on 1 January.

  - name: observed_flows
    description: >-
      One row per flow, territory, year, sex, age group, subgroup and scope, at every level that it can be
      summed to. Summed migrants include those who moved between the parts.
    data_tests:
      - has_key: {arguments: {columns: [flow, territory_id, year, sex, age, subgroup, scope]}}
    columns:
      - name: flow
        data_type: varchar
        description: "`births`, `deaths`, `immigration`, `emigration` or `marriages`."
      - *territory_id
      - *level
      - *year
      - *sex
      - name: age
        data_type: varchar
        description: The age group, which for births is the mother's; null for all ages.
      - *age_from
      - *age_to
      - name: by_cohort
        data_type: boolean
        description: Whether the age is that reached on 31 December, and not that at the event.
      - *subgroup
      - name: scope
        data_type: varchar
        description: Where migrants came from or went to; null for anywhere.
      - *is_summed
      - name: events
        data_type: double
        description: The number registered.

  - name: observed_components
    description: "One row per territory and observed year: how its population changed."
    data_tests:
      - has_key: {arguments: {columns: [territory_id, year]}}
    columns:
      - *territory_id
      - *level
      - *year
      - name: population_start
        data_type: double
        description: People on 1 January.
      - &births
        name: births
        data_type: double
        description: Live births.
      - &deaths
        name: deaths
        data_type: double
        description: Deaths.
      - name: immigrants
        data_type: double
        description: Registered arrivals.
      - name: emigrants
        data_type: double
        description: Registered departures.
      - name: net_migration
        data_type: double
        description: >-
          As registered, or else the change that births, deaths and boundaries leave unexplained.
      - name: boundary_change
        data_type: double
        description: People gained or lost by a split or merger.
      - name: adjustment
        data_type: double
        description: The change that the other columns do not account for, such as a census correction.
      - name: population_end
        data_type: double
        description: People on the next 1 January.
      - name: is_census_break
        data_type: boolean
        description: Whether a census restarted the series during the year.

  - name: territory_boundaries
    description: One row per territory or zone that has a shape, as text that needs no extension to read.
    data_tests:
      - has_key: {arguments: {columns: [territory_id]}}
    columns:
      - *territory_id
      - *name
      - name: level
        data_type: varchar
        description: Its level. Map one level at a time.
      - name: geojson
        data_type: varchar
        description: A GeoJSON Polygon or MultiPolygon, in longitude and latitude.
      - name: wkt
        data_type: varchar
        description: The same shape as well-known text.
      - name: longitude
        data_type: double
        description: The longitude of a point inside the shape, for a label or a bubble.
      - name: latitude
        data_type: double
        description: The latitude of that point.
      - name: is_merged
        data_type: boolean
        description: Whether the shape was made by joining those of its parts that have one.
      - name: attribution
        data_type: varchar
        description: The credit that a map of it must show.

  - name: observed_moves
    description: Registered moves, one row per origin, destination, year, sex and age group, as they were given.
    data_tests:
      - has_key: {arguments: {columns: [origin_id, destination_id, year, sex, age, by_cohort]}}
    columns:
      - {name: origin_id, data_type: varchar, description: The territory that people left.}
      - {name: destination_id, data_type: varchar, description: The territory that they moved to.}
      - *year
      - *sex
      - *age
      - *age_from
      - *age_to
      - {name: by_cohort, data_type: boolean, description: "Whether the age is that reached on 31 December, and not that at the move."}
      - {name: migrants, data_type: double, description: People.}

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
      - *territory_id
      - *level
      - name: reference_date
        data_type: date
        description: 1 January or 1 July.
      - &estimated_sex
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
      - *year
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
      - *estimated_sex
      - name: population_start
        data_type: double
        description: Residents at the start.
      - *births
      - *deaths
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
      - *year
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
