models:
  - name: rate_factors
    description: >-
      One row per projection, territory, component and sex, with the factors on its builder's rates.
      `differential` is the territory's own difference from its area, which also applies to a table assumed
      for an ancestor.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, component, sex]}}

  - name: settled_choices
    description: >-
      One row per projection, with what its settings left to the data: its migration builder and its share of
      boys among births.
    data_tests:
      - has_key: {arguments: {columns: [projection]}}

  - name: small_area_plans
    description: One row per `auto` projection and candidate method, with its weight.
    data_tests:
      - has_key: {arguments: {columns: [projection, candidate]}}

  - name: runs
    description: >-
      What the engine wrote: one row per projection, scenario, territory, year, sex and subgroup, with ages as
      a list, and the flows of the year. The public projection tables are views of it.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year, sex, subgroup]}}

  - name: problem_inputs
    description: >-
      One row per model that a scenario's problem is made from, with its name in the database. The projections,
      their trajectories and `what_if` all read these.
    data_tests:
      - has_key: {arguments: {columns: [model]}}

  - name: headline_checks
    description: >-
      One row per projection, scenario, territory, year and measure, for the targets of hypotheses and the
      rates given for ancestors.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year, measure]}}

  - name: checked_assumptions
    description: >-
      The rows of `assumption_checks`, from what the constraints recorded and from `headline_checks`.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year, measure]}}
