models:
  - name: runs
    description: >-
      What the engine wrote: one row per projection, scenario, territory, year, sex and subgroup, with ages
      as a list, and the flows of the year. The public projection tables are views of it.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year, sex, subgroup]}}

  - name: rated_territories
    description: >-
      One row per projection and territory whose rates by age are stored.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id]}}

  - name: projection_notes
    description: >-
      One row per thing that a projection filled in, capped or calls for caution about.
