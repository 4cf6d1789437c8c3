# A model of notes gives a `wording`, its `figures` as JSON, and any columns of `data_quality` that say what the
# note is about. pysrc/popduck/words has each wording's severity and sentence.
models:
  - name: history_notes
    description: One row per thing in the observed history that was presumed or looks suspicious.

  - name: change_notes
    description: One row per territory and year with a census break or a sudden change.

  - name: estimate_notes
    description: One row per thing that an estimate filled in, repaired or found suspicious.

  - name: projection_notes
    description: One row per note on a projection's base, or on what it had to cap or adjust.

  - name: rate_notes
    description: One row per note on the birth and death rates that a projection starts from.

  - name: migration_notes
    description: One row per note on the migration that a projection takes from the past.

  - name: replacement_notes
    description: One row per projection, scenario and territory whose assumed migration is far from its past.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id]}}

  - name: housing_notes
    description: One row per note on how a projection used dwellings.

  - name: development_notes
    description: One row per note on how a projection used developments.

  - name: planning_notes
    description: What was left out or assumed of schools and households, one row per wording and projection.
    data_tests:
      - has_key: {arguments: {columns: [wording, projection]}}

  - name: special_notes
    description: One row per note on a special population that was found, cut down or added.
    data_tests:
      - has_key: {arguments: {columns: [projection, wording, territory_id, year, figures]}}

  - name: controlled_members
    description: One row per territory of a projection with a control, with the people in the rest of its area.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id]}}

  - name: builder_notes
    description: One row per projection, territory with death rates and default that its builder took.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, message]}}

  - name: worded_notes
    description: One row per row of the SQL models of notes, with its severity and its English sentence.

  - name: assumption_notes
    description: >-
      One row per assumption that did not hold, control that ends early, and rule for babies.
    data_tests:
      - has_key: {arguments: {columns: [wording, projection, scenario, figures]}}
