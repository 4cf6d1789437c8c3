models:
  - name: merged_parts
    description: >-
      The rows of `stg_past_parts`, with the years in which each part existed, and those whose events count.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, part_id, since]}}

  - name: sex_shares
    description: >-
      Each sex's likely share of every age, for the stocks that have ages and no sex: one row per projection,
      territory, year and sex.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, year, sex]}}

  - name: restated_stocks
    description: >-
      The rows of `counted_stocks` that are not as observed: merged territories added up, and sexes
      estimated. `sexes_from` says what from.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, year, sex, subgroup]}}

  - name: projection_flows
    description: Yearly totals of registered events on the boundaries of each projection's base year.
    data_tests:
      - has_key: {arguments: {columns: [projection, flow, territory_id, year, sex]}}

  - name: projection_interruptions
    description: The census breaks, and the boundary changes that adding up merged territories does not undo.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, year, is_boundary_change]}}

  - name: counted_stocks
    description: >-
      The stocks that each projection may see, up to its base and on its base's boundaries, each on the day it
      was counted: one row per territory, year, sex and subgroup.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, year, sex, subgroup]}}

  - name: redated_stocks
    description: >-
      The rows of `counted_stocks` that were counted on another day of the year than the base, moved to that
      day: one row per projection, territory, year, sex and subgroup.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, year, sex, subgroup]}}

  - name: projection_stocks
    description: >-
      `counted_stocks`, all on the base's day of the year, so that they are whole years apart: one row per
      projection, territory, year, sex and subgroup.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, year, sex, subgroup]}}

  - name: projection_territories
    description: >-
      One row per projection and territory projected, with its base population and its control area.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id]}}

  - name: projection_aggregates
    description: One row per projected territory and each ancestor or zone that the projection covers whole.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, ancestor_id]}}

  - name: control_counts
    description: >-
      The published or observed figures that a projection must meet: one row per scenario, area, measure, year
      and cell.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, area_id, measure, year, sex, age_from, age_to, by_cohort]}}

  - name: declared_special
    description: >-
      The rows of `special_population` in force, one per projection, scenario, territory that they were given
      for, kind, year, sex and age group. A null scenario stands for the past.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, given_for_id, kind, year, sex, age_from]}}

  - name: special_stocks
    description: >-
      The people who are held at their `ages`, one row per projection, scenario, territory, year and sex.
      They are the sum of those `declared` and those `found` in the pyramid. Years up to the base also have
      rows with no scenario. Those have their `shares` of each age, and the declared people who were
      `left_out` for lack of room.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year, sex]}}

  - name: ordinary_stocks
    description: >-
      `projection_stocks` without the `special` people, one row per projection, territory, year, sex and
      subgroup.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, year, sex, subgroup]}}
