sources:
  - name: input
    schema: popduck_input
    tables:
      - name: linked_population
        description: People who spend time in a territory without living there, and their days there in a year.
      - name: enrolment
        description: Pupils by where they live, in the school year that includes 1 January of the year.
      - name: derived_rates
        description: Pupils, labour force, households or any other measure, per person of a sex and age.
