models:
  - name: present_population
    description: >-
      IEEX's present population, which is the residents and the linked non-residents who are there on an
      average day. One row per territory in `linked_population` and observed year from its first count.
      Never sum it over territories, since visitors would be counted twice.
    data_tests:
      - has_key: {arguments: {columns: [territory_id, year]}}
    columns:
      - name: territory_id
        data_type: varchar
        description: The territory or zone.
      - name: level
        data_type: varchar
        description: Its level.
      - name: year
        data_type: integer
        description: The year of the 1 January.
      - name: residents
        data_type: double
        description: Residents on 1 January.
      - name: work
        data_type: double
        description: Non-residents there on an average day to work. Null if not counted.
      - name: study
        data_type: double
        description: Non-residents there on an average day to study. Null if not counted.
      - name: second_home
        data_type: double
        description: Non-residents there on an average day at a second home. Null if not counted.
      - name: shopping
        data_type: double
        description: Non-residents there on an average day to shop. Null if not counted.
      - name: tourism
        data_type: double
        description: >-
          Non-residents there on an average day as overnight visitors or day trippers. Null if not counted.
      - name: other
        data_type: double
        description: Non-residents there on an average day for other reasons. Null if not counted.
      - name: linked_population
        data_type: double
        description: All linked non-residents on an average day.
      - name: present_population
        data_type: double
        description: >-
          `residents + linked_population`.
      - name: is_extrapolated
        data_type: boolean
        description: Some link was not counted in this year, and comes from the counts of other years.
