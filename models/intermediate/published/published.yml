models:
  - name: published_stocks
    description: >-
      One row per published series, scenario, territory, year and sex, with its groups graduated to single
      ages. `age_starts` has the first age of each group as published.
    data_tests:
      - has_key: {arguments: {columns: [series, scenario, territory_id, year, sex]}}

  - name: published_flows
    description: >-
      One row per published projection, scenario, territory, year and sex, with its components over all ages.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year, sex]}}

  - name: published_figures
    description: >-
      One row per published series, scenario, territory and year, with the sums that indicators are made of.
      Net migration that was not published is the growth that births and deaths leave unexplained.
    data_tests:
      - has_key: {arguments: {columns: [series, scenario, territory_id, year]}}

  - name: published_schedules
    description: The birth and death rates by single age that a published projection's events and stocks imply.
    data_tests:
      - has_key: {arguments: {columns: [series, scenario, territory_id, component, year, sex]}}

  - name: edition_figures
    description: One row per edition, scenario, territory and year, with the sums that indicators are ratios of.
    data_tests:
      - has_key: {arguments: {columns: [series, scenario, territory_id, year]}}
