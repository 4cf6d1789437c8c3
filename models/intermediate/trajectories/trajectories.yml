models:
  - name: drawn_runs
    description: >-
      One row per projection, scenario, trajectory, projected territory and year, in millionths of a person.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, trajectory, territory_id, year]}}

  - name: drawn_sums
    description: As `drawn_runs`, for the ancestors and zones.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, trajectory, territory_id, year]}}

  - name: drawn_figures
    description: The rows of `drawn_runs` and `drawn_sums` in people, with a column for every measure.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, trajectory, territory_id, year]}}

  - name: drawn_quantiles
    description: One row per projection, scenario, territory, year and measure, over its trajectories.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year, measure]}}
