models:
  - name: projected_trajectories
    description: >-
      One row per projection, scenario, trajectory, territory or zone, and year. Within a trajectory, a parent is
      the sum of its children.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, trajectory, territory_id, year]}}
    columns:
      - &projection
        name: projection
        data_type: varchar
        description: The projection's name in the study file.
      - &scenario
        name: scenario
        data_type: varchar
        description: The scenario that it is drawn around.
      - &trajectory
        name: trajectory
        data_type: integer
        description: The trajectory's number, from 1. Each is as likely as any other.
      - &territory_id
        name: territory_id
        data_type: varchar
        description: The territory or zone; see `territories`.
      - &level
        name: level
        data_type: varchar
        description: The territory's level, or the kind of zone. Filter on it so as not to count people twice.
      - &year
        name: year
        data_type: integer
        description: The 1 January of the stocks, and the year of the events.
      - name: population
        data_type: double
        description: People.
      - name: aged_0_14
        data_type: double
        description: People aged 0 to 14.
      - name: aged_5_14
        data_type: double
        description: People aged 5 to 14.
      - name: aged_15_64
        data_type: double
        description: People aged 15 to 64.
      - name: aged_65_plus
        data_type: double
        description: People aged 65 and over.
      - name: aged_85_plus
        data_type: double
        description: People aged 85 and over.
      - name: births
        data_type: double
        description: Births during the year; null at the horizon.
      - name: deaths
        data_type: double
        description: Deaths during the year; null at the horizon.
      - name: net_migration
        data_type: double
        description: The rest of the year's growth; null at the horizon.
      - name: child_dependency_15_64
        data_type: double
        description: People under 15 per 100 aged 15 to 64.
      - name: old_age_dependency_15_64
        data_type: double
        description: People aged 65 and over per 100 aged 15 to 64.
      - name: total_dependency_15_64
        data_type: double
        description: The sum of those two.
      - name: ageing_index_0_14
        data_type: double
        description: People aged 65 and over per 100 under 15.
      - name: series_key
        data_type: varchar
        description: The series and scenario, as in `municipal/medium`. It joins to `series_catalogue`.

  - name: trajectory_values
    description: >-
      `projected_trajectories` with one row for each measure, and with the school bands.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, trajectory, territory_id, year, measure]}}
    columns:
      - *projection
      - *scenario
      - *trajectory
      - *territory_id
      - *level
      - *year
      - &measure
        name: measure
        data_type: varchar
        description: >-
          A figure of `projected_trajectories`, such as `population`, or a school band, such as `aged_6_11`.
      - name: value
        data_type: double
        description: The measure's value.
      - name: series_key
        data_type: varchar
        description: The series and scenario, as in `municipal/medium`. It joins to `series_catalogue`.

  - name: projection_quantiles
    description: >-
      One row per projection with trajectories, scenario, territory or zone, year and measure. Quantiles do not
      add up over territories.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year, measure]}}
    columns:
      - *projection
      - *scenario
      - *territory_id
      - *level
      - *year
      - *measure
      - name: p025
        data_type: double
        description: 2.5% of the trajectories are below this.
      - name: p10
        data_type: double
        description: 10% are below this.
      - name: p50
        data_type: double
        description: The median.
      - name: p90
        data_type: double
        description: 90% are below this.
      - name: p975
        data_type: double
        description: 97.5% are below this.
      - &series_key
        name: series_key
        data_type: varchar
        description: The series and scenario, as in `municipal/medium`. It joins to `series_catalogue`.
