models:
  - name: territories
    description: One row per territory or zone.
    data_tests:
      - has_key: {arguments: {columns: [territory_id]}}
    columns:
      - name: territory_id
        data_type: varchar
        description: The code, as text.
      - name: name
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
      - name: age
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
      - name: births
        data_type: double
        description: Live births.
      - name: deaths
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
      - name: name
        data_type: varchar
        description: Its name.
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
      - {name: year, data_type: integer, description: The year of the move.}
      - {name: sex, data_type: varchar, description: "`male` or `female`; null for both."}
      - {name: age, data_type: varchar, description: "The age group, as in `20-24`; null for all ages."}
      - {name: age_from, data_type: integer, description: The first age of the group.}
      - {name: age_to, data_type: integer, description: Its last age; null if it is open.}
      - {name: by_cohort, data_type: boolean, description: "Whether the age is that reached on 31 December, and not that at the move."}
      - {name: migrants, data_type: double, description: People.}
