models:
  - name: ieex_rates
    description: One row per projection and territory, with IEEX's mean rates of fertility and migration.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id]}}
