sources:
  - name: popduck_input
    schema: "{{ 'popduck_input' if project_name == 'popduck' else target.schema ~ '_popduck_input' }}"
    description: >-
      The study, as popduck read and checked it. Ages are `age_from` and `age_to`, and `file` and `place` say
      where a row was read.
    tables:
      - name: territories
      - name: zones
      - name: boundaries
      - name: territory_changes
      - name: population
      - name: births
      - name: deaths
      - name: immigration
      - name: net_migration
      - name: emigration
      - name: moves
      - name: marriages
      - name: mortality
      - name: fertility
      - name: assumed_mortality
      - name: assumed_fertility
      - name: assumed_immigration
      - name: assumed_emigration
      - name: assumed_net_migration
      - name: assumed_transitions
      - name: assumed_levels
      - name: published_population
      - name: published_components
      - name: linked_population
      - name: enrolment
      - name: derived_rates
      - name: dwellings
      - name: developments
      - name: extra_migration
      - name: special_population
      - name: model_life_tables
      - name: ledermann_coefficients
      - name: fertility_distributions
      - name: study_file
      - name: study
      - name: shapes
      - name: projections
      - name: builders
      - name: scenarios
      - name: hypotheses
      - name: share_ratios
      - name: control_areas
      - name: pyramid_years
      - name: heirs
      - name: plan_sources
      - name: what_ifs
      - name: lifespans
      - name: measures
      - name: notes
      - name: ignored_keys
      - name: files
