models:
  - name: assumption_sources
    description: >-
      One row per projection, scenario, territory and component: where its assumptions came from.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, component]}}
    columns:
      - name: projection
        data_type: varchar
        description: The projection's name in the study file.
      - name: scenario
        data_type: varchar
        description: The scenario's name.
      - name: territory_id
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
