models:
  - name: estimate_settings
    description: One row per `[estimates.NAME]`, with its defaults filled in.
    data_tests:
      - has_key: {arguments: {columns: [estimate]}}

  - name: estimate_counts
    description: >-
      The counts of people that each estimate uses, by territory, date, sex and age group. `role` is `census`,
      `control`, or `boundary` for those that divide people after a split.
    data_tests:
      - has_key: {arguments: {columns: [estimate, role, reference_date, territory_id, counted_id, source, sex, age_from, age_to]}}

  - name: estimate_territories
    description: >-
      One row per estimate, member territory and ancestor or zone, itself included. `is_covered` says that the
      members make up the whole ancestor.
    data_tests:
      - has_key: {arguments: {columns: [estimate, territory_id, ancestor_id]}}

  - name: estimate_flows
    description: >-
      The registered flows of each estimate's members, and the own figures of the ancestors they cover, by
      year, half, sex and age group. `stream` is 0 for flows with elsewhere, and n + 1 for moves between
      places that share n ancestors.
    data_tests:
      - has_key: {arguments: {columns: [estimate, flow, territory_id, year, half, is_margin, stream, sex, age_from, age_to, by_cohort]}}

  - name: estimate_runs
    description: >-
      One row per estimate, territory, date and sex, with single ages as a list and the flows since
      `start_date`. A territory that has just ceased has one last row that is not `is_current`.
    data_tests:
      - has_key: {arguments: {columns: [estimate, territory_id, reference_date, sex]}}
