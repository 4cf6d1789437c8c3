models:
  - name: review_findings
    description: >-
      Where a projection departs from a place's own past, worst first: one row per projection, scenario, territory
      and kind. A sound study has few or none.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, kind]}}
    columns:
      - &projection {name: projection, data_type: varchar, description: The projection's name.}
      - &scenario {name: scenario, data_type: varchar, description: The scenario's name.}
      - &territory {name: territory_id, data_type: varchar, description: The territory's id.}
      - &level {name: level, data_type: varchar, description: "The territory's level, or the kind of zone."}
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
      - {name: method, data_type: varchar, description: Its method.}
      - {name: level, data_type: varchar, description: The level that it projected.}
      - {name: base_year, data_type: integer, description: The year that it started from.}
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
      - *projection
      - *scenario
      - *territory
      - *level
      - {name: year, data_type: integer, description: "The year, from the later base to the earlier horizon."}
      - {name: before, data_type: double, description: "The edition's people, on today's boundaries."}
      - {name: after, data_type: double, description: The projection's people.}
      - {name: base, data_type: double, description: "The part that comes from starting with other people, and their descendants."}
      - {name: fertility, data_type: double, description: The part that comes from other birth rates.}
      - {name: mortality, data_type: double, description: The part that comes from other death rates.}
      - {name: migration, data_type: double, description: The part that comes from other assumptions on migration.}
      - {name: other, data_type: double, description: "The rest: a published control, new homes, or an area's boundary."}
      - name: series_key
        data_type: varchar
        description: The projection and scenario, as in `municipal/medium`. It joins to `series_catalogue`.
