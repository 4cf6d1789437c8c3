models:
  - name: input_relations
    description: One row, which names the study file and the user's own relations that are its inputs.

  - name: loaded_inputs
    description: >-
      Reads and checks the study, and writes the source `popduck_input`. It has one row per thing that was
      assumed or looks suspicious. The popduck command loads the study itself, and leaves this model out.
