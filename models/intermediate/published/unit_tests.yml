unit_tests:
  - name: a_publishers_total_comes_before_its_ages_and_both_sexes_before_their_total
    model: published_flows
    description: >-
      In 2030 the men have a total beside their ages, and the women only ages. In 2031 only the men are given
      apart, so the total of both sexes is taken.
    given:
      - input: ref('popduck', 'stg_published_components')
        format: csv
        rows: |
          territory_id,year,sex,age_from,deaths
          a,2030,male,,10
          a,2030,male,0,9
          a,2030,female,0,3
          a,2030,female,65,4
          a,2030,,,18
          a,2031,male,,11
          a,2031,,,20
      - &places
        input: ref('popduck', 'places')
        format: csv
        rows: |
          territory_id,level
          a,town
    expect:
      format: csv
      rows: |
        year,sex,deaths
        2030,male,10
        2030,female,7
        2031,,20

  - name: net_migration_is_worked_out_only_from_both_flows_and_if_not_given
    model: published_flows
    description: A published balance stands even where the flows give another.
    given:
      - input: ref('popduck', 'stg_published_components')
        format: csv
        rows: |
          territory_id,year,immigrants,emigrants,net_migration
          a,2030,10,4,
          a,2031,10,4,5
          a,2032,10,,
          a,2033,10,,3
      - *places
    expect:
      format: csv
      rows: |
        year,net_migration
        2030,6
        2031,5
        2032,
        2033,3
