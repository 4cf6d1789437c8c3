unit_tests:
  - name: the_nearer_label_comes_before_the_nearer_territory
    model: assumed_choices
    description: >-
      Town a's own table is for `medium`, so it takes the region's for `high`. Town b has its own for `high`.
    given:
      - &scenarios
        input: ref('popduck', 'stg_scenarios')
        rows:
          - {projection: towns, scenario: high, component: fertility, labels: "[high, medium]"}
      - &projections
        input: ref('popduck', 'stg_projections')
        format: csv
        rows: |
          projection,projects
          towns,cohorts
      - &builders
        input: ref('popduck', 'stg_builders')
        format: csv
        rows: |
          projection,component,from_parent
          towns,fertility,false
      - &projection_territories
        input: ref('popduck', 'projection_territories')
        format: csv
        rows: |
          projection,territory_id,area_id
          towns,a,region
          towns,b,region
      - &lineage
        input: ref('popduck', 'lineage')
        format: csv
        rows: |
          territory_id,ancestor_id,depth,is_zone
          a,a,0,false
          a,region,1,false
          b,b,0,false
          b,region,1,false
          region,region,0,false
      - input: ref('popduck', 'assumed_schedules')
        format: csv
        rows: |
          component,item,scenario,territory_id
          fertility,fertility,medium,a
          fertility,fertility,high,region
          fertility,fertility,high,b
          fertility,fertility,low,a
      - input: ref('popduck', 'stg_assumed_levels')
        rows: []
      - input: ref('popduck', 'migration_shares')
        rows: []
    expect:
      format: csv
      rows: |
        territory_id,label,given_for_id,is_own,status
        a,high,region,false,applied
        b,high,b,true,applied
        b,high,region,false,overridden

  - name: a_target_does_not_change_a_more_particular_table
    model: assumed_choices
    description: The region's target applies to its own table, which town b uses, but not to town a's.
    given:
      - *scenarios
      - *projections
      - *builders
      - *projection_territories
      - *lineage
      - input: ref('popduck', 'assumed_schedules')
        format: csv
        rows: |
          component,item,scenario,territory_id
          fertility,fertility,high,a
          fertility,fertility,high,region
      - input: ref('popduck', 'stg_assumed_levels')
        format: csv
        rows: |
          component,flow,measure,scenario,territory_id
          fertility,fertility,total_fertility,high,region
      - input: ref('popduck', 'migration_shares')
        rows: []
    expect:
      format: csv
      rows: |
        territory_id,item,given_for_id,is_target,status
        a,fertility,a,false,applied
        a,fertility,region,false,overridden
        b,fertility,region,false,applied
        b,total_fertility,region,true,applied

  - name: an_ancestors_migrants_are_shared_out_unless_a_control_brings_them
    model: assumed_choices
    description: >-
      The free projection takes its share of the region's immigrants. The controlled one leaves them to its control.
    given:
      - input: ref('popduck', 'stg_scenarios')
        rows:
          - {projection: free, scenario: medium, component: migration, labels: "[medium]"}
          - {projection: controlled, scenario: medium, component: migration, labels: "[medium]"}
      - input: ref('popduck', 'stg_projections')
        format: csv
        rows: |
          projection,projects,control
          free,cohorts,
          controlled,cohorts,regions
      - input: ref('popduck', 'stg_builders')
        format: csv
        rows: |
          projection,component,from_parent
          free,migration,false
          controlled,migration,false
      - input: ref('popduck', 'projection_territories')
        format: csv
        rows: |
          projection,territory_id,area_id
          free,a,region
          controlled,a,region
      - *lineage
      - input: ref('popduck', 'assumed_schedules')
        format: csv
        rows: |
          component,item,scenario,territory_id
          migration,immigration,medium,region
      - input: ref('popduck', 'stg_assumed_levels')
        rows: []
      - input: ref('popduck', 'migration_shares')
        format: csv
        rows: |
          projection,territory_id,ancestor_id,flow,share
          free,a,region,immigration,0.25
    expect:
      format: csv
      rows: |
        projection,given_for_id,share,status
        free,region,0.25,applied
        controlled,region,1,left to the control
