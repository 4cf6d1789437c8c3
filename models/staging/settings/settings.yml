models:
  - name: stg_study
    description: >-
      One row with the study's own settings, and the ages and share of boys that popduck takes as given.
      `year_gone` is the share of the year that has passed by `reference_day`, on which people are counted.

  - name: stg_projections
    description: >-
      One row per projection, with its preset and defaults filled in. `projects` is cohorts, shares or stocks.
    data_tests:
      - has_key: {arguments: {columns: [projection]}}

  - name: stg_builders
    description: One row per projection and component, with what its builder declares about itself.
    data_tests:
      - has_key: {arguments: {columns: [projection, component]}}

  - name: stg_scenarios
    description: One row per projection, scenario and component, with the hypothesis in force.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, component]}}

  - name: stg_hypotheses
    description: >
      One row per projection, scenario and component, with the figures that its hypothesis states. They stand apart
      from `stg_scenarios`, so that changing one leaves the history and the rates as they are.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, component]}}

  - name: stg_share_ratios
    description: The user's own yearly ratios for the shares method, one row per projection and territory.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id]}}

  - name: stg_control_areas
    description: >-
      One row per projection and territory, with the area that it is controlled to or takes inputs from.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id]}}

  - name: stg_pyramid_years
    description: >-
      One row per projection and root territory, with the years from whose stocks rates can be inferred.
    data_tests:
      - has_key: {arguments: {columns: [projection, root_id]}}

  - name: stg_past_parts
    description: >-
      One row per projection, territory that changed by the base year, part of it and span of years, with the
      share of that part that it holds.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, part_id, since]}}

  - name: stg_heirs
    description: >-
      One row per projection and territory that merged whole into another by its base year, with the
      territory that holds it then.
    data_tests:
      - has_key: {arguments: {columns: [projection, part_id]}}

  - name: stg_lifespans
    description: One row per territory, with the first and last years in which it exists.
    data_tests:
      - has_key: {arguments: {columns: [territory_id]}}

  - name: stg_notes
    description: One row per thing that the readers assumed, filled in or found suspicious, or that has no effect.

  - name: stg_files
    description: One row per data file or query that was read, with its hash.
    data_tests:
      - has_key: {arguments: {columns: [input_table, file]}}

  - name: stg_plan_sources
    description: >-
      One row per projection, scenario, table of plans, territory in that table and territory that takes its
      rows: those whose scenario is `label`, and those with none. A null scenario stands for the past.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, input_table, given_for_id, territory_id]}}

  - name: stg_what_ifs
    description: One row per projection, scenario, kept what-if and year in which it applies.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, name, year]}}
