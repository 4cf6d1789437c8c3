models:
  - name: auto_choices
    description: >-
      One row per `auto` projection and method that it uses, as chosen from data up to the base year.
    data_tests:
      - has_key: {arguments: {columns: [projection, decides, method, settings]}}
    columns:
      - name: projection
        data_type: varchar
        description: The projection's name.
      - name: decides
        data_type: varchar
        description: >-
          `totals`, or `sex and age` within them.
      - name: method
        data_type: varchar
        description: The method.
      - name: settings
        data_type: varchar
        description: Its damping, shrinkage and other settings, as JSON.
      - name: weight
        data_type: double
        description: Its share in the average. The weights for the totals add up to 1.
      - name: relative_error
        data_type: double
        description: >-
          Its mean absolute error from earlier origins, over that of constant share. Null if it was not
          tried, and for sex and age.
      - name: origins
        data_type: varchar
        description: The earlier base years that the trials could start from.
