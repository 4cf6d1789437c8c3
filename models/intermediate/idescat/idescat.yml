models:
  - name: idescat_births
    description: >-
      One row per projection, territory and recent year, with its births and those expected from the parent's
      rates.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, year]}}

  - name: idescat_differentials
    description: One row per projection and territory, with Idescat's fertility differential.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id]}}

  - name: observed_shares
    description: One row per projection by shares, territory and past year, with its share of the parent.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id, year]}}

  - name: share_trends
    description: >-
      One row per projection by shares and territory, with the share and yearly ratio that it starts from.
    data_tests:
      - has_key: {arguments: {columns: [projection, territory_id]}}
