models:
  - name: history_notes
    description: One row per thing in the observed history that was presumed or looks suspicious.

  - name: estimate_notes
    description: >-
      What each estimate filled in, repaired or found suspicious, in the columns of `data_quality`.

  - name: builder_notes
    description: One row per projection, territory with death rates and default that its builder took.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, message]}}

  - name: projection_notes
    description: One row per thing that a projection filled in, capped or calls for caution about.

  - name: forecast_notes
    description: One row per note on what a projection assumes where the study's history does not say.

  - name: housing_notes
    description: One row per note on how a projection used dwellings and developments.
    data_tests:
      - has_key: {arguments: {columns: [projection, kind, territory_id, message]}}

  - name: special_notes
    description: One row per note on a special population that was found, cut down or added.
    data_tests:
      - has_key: {arguments: {columns: [projection, kind, territory_id, message]}}

  - name: replacement_notes
    description: One row per projection, scenario and territory whose assumed migration is far from its past.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, message]}}
