models:
  - name: recent_migration
    description: >-
      The registered migration that each projection averages: one row per flow, territory, year, sex, subgroup
      and scope.
    data_tests:
      - has_key: {arguments: {columns: [projection, flow, territory_id, year, sex, subgroup, scope]}}

  - name: past_balances
    description: >-
      One row per projection, territory and recent year, with its net migration as `registered`, and as the
      `residual` that births and deaths leave of its growth over the `span` between two counts.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, year]}}

  - name: migration_methods
    description: One row per projection, with its migration builder once `auto` is resolved.
    data_tests:
      - has_key: {arguments: {columns: [projection]}}

  - name: registered_migration
    description: >-
      Mean arrivals, departures and rates of leaving by cohort: one row per projection, scope, territory,
      subgroup and sex.
    data_tests:
      - has_key: {arguments: {columns: [projection, scope, territory_id, subgroup, sex]}}

  - name: residual_migration
    description: >-
      Net migration rates by cohort, from stocks alone: one row per projection, territory and sex.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, sex]}}

  - name: migration_shares
    description: >-
      One row per projection, territory, ancestor and flow, with the territory's share of the ancestor's
      migrants.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, ancestor_id, flow]}}

  - name: move_shares
    description: >-
      One row per projection and pair of territories that people move between, with its share of the origin's
      movers.
    data_tests:
      - has_key: {arguments: {columns: [projection, origin_id, destination_id]}}

  - name: past_migration
    description: >-
      One row per projection, territory and recent year: net migration as
      registered, or else what births and deaths leave of the growth. `measures` is 1 over the years between
      the two counts.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, year]}}

  - name: recent_balances
    description: >-
      One row per projection, territory, year and sex, with its registered net migration, by single age where
      that is known.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, year, sex]}}
