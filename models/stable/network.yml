models:
  - name: network_life_tables
    description: >
      The life tables of `[stable_populations]`, one row per family, both-sex life expectancy, sex (null
      for both) and age group. Its key is tested by stable_models_have_one_row_per_key.
  - name: network_populations
    description: >
      One row per point of the network's grids, kept or not, with its structures as lists, males first.
      Its key is tested by stable_models_have_one_row_per_key.
