seeds:
  - name: towns
    description: Three fictional towns.
    config:
      column_types: {town_code: varchar}
  - name: register
    description: Their fictional residents on 1 January, one row per town, year and age group.
    config:
      column_types: {town_code: varchar}
