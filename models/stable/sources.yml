sources:
  - name: input
    schema: popduck_input
    tables:
      - name: model_life_tables
        description: Families of model life tables, by sex, level and the first age of each group.
