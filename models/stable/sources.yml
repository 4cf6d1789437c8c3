sources:
  - name: input
    schema: popduck_input
    tables:
      - name: model_life_tables
        description: Families of model life tables, by sex, level and the first age of each group.
      - name: ledermann_coefficients
        description: The coefficients of Ledermann's one-entry model, by sex and age group.
      - name: fertility_distributions
        description: Shares of fertility by the mother's age, each distribution named by its mean age.
