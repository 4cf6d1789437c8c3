models:
  - name: constant_rates
    description: >
      Survival curves and fertility, all subgroups together, one row per series, scenario, territory and
      year that has rates of its own. Its key is tested by stable_models_have_one_row_per_key.
  - name: rate_holders
    description: >
      Whose rates each territory takes, one row per series, scenario, territory and year: its own, or else
      the nearest ancestor's of that year. Its key is tested by stable_models_have_one_row_per_key.
  - name: stable_limits
    description: >
      Where each pairing of a life table with a fertility schedule leads, solved once for all the
      territories that share it. Its key is tested by stable_models_have_one_row_per_key.
