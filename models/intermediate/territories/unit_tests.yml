unit_tests:
  - name: a_territory_is_linked_to_itself_and_every_ancestor
    model: lineage
    description: Depth counts the steps up the tree.
    given:
      - input: ref('popduck', 'stg_territories')
        format: csv
        rows: |
          territory_id,parent_id
          region,
          county,region
          a,county
      - input: ref('popduck', 'stg_zones')
        rows: []
    expect:
      format: csv
      rows: |
        territory_id,ancestor_id,depth,is_zone
        a,a,0,false
        a,county,1,false
        a,region,2,false
        county,county,0,false
        county,region,1,false
        region,region,0,false

  - name: a_zone_holds_its_members_descendants_once
    model: lineage
    description: >-
      A zone is one step above each member. Town a is listed both itself and through its county, and is linked
      once.
    given:
      - input: ref('popduck', 'stg_territories')
        format: csv
        rows: |
          territory_id,parent_id
          county,
          a,county
          b,county
      - input: ref('popduck', 'stg_zones')
        format: csv
        rows: |
          zone_id,territory_id
          coast,county
          coast,a
    expect:
      format: csv
      rows: |
        territory_id,ancestor_id,depth,is_zone
        a,a,0,false
        a,county,1,false
        b,b,0,false
        b,county,1,false
        county,county,0,false
        a,coast,1,true
        b,coast,2,true
        county,coast,1,true
        coast,coast,0,true

  - name: a_missing_area_is_the_sum_of_the_present_leaves
    model: places
    description: >-
      A parent or zone without an area takes the sum of its leaves, leaving out those that have ceased.
    given:
      - input: ref('popduck', 'stg_territories')
        format: csv
        rows: |
          territory_id,level,area_km2,partial
          region,region,,false
          a,town,10,false
          b,town,20,false
          old,town,5,false
      - input: ref('popduck', 'stg_lifespans')
        format: csv
        rows: |
          territory_id,is_leaf,last_year
          region,false,
          a,true,
          b,true,
          old,true,2019
      - input: ref('popduck', 'stg_zones')
        format: csv
        rows: |
          zone_id,kind,territory_id
          coast,basin,a
      - input: ref('popduck', 'lineage')
        format: csv
        rows: |
          territory_id,ancestor_id,share
          a,region,1
          b,region,1
          old,region,1
          a,coast,1
    expect:
      format: csv
      rows: |
        territory_id,level,area_km2,is_zone,is_unit
        region,region,30,false,false
        a,town,10,false,true
        b,town,20,false,true
        old,town,5,false,true
        coast,basin,10,true,false

  - name: an_area_is_not_summed_from_some_of_its_parts
    model: places
    description: >-
      North is partial, so its unlisted rest is a unit of unknown size. South has a town with no area. Neither
      gets one.
    given:
      - input: ref('popduck', 'stg_territories')
        format: csv
        rows: |
          territory_id,area_km2,partial
          north,,true
          south,,false
          a,10,false
          b,20,false
          c,,false
      - input: ref('popduck', 'stg_lifespans')
        format: csv
        rows: |
          territory_id,is_leaf
          north,false
          south,false
          a,true
          b,true
          c,true
      - input: ref('popduck', 'stg_zones')
        rows: []
      - input: ref('popduck', 'lineage')
        format: csv
        rows: |
          territory_id,ancestor_id
          north,north
          a,north
          b,south
          c,south
    expect:
      format: csv
      rows: |
        territory_id,area_km2,is_unit
        north,,true
        south,,false
        a,10,true
        b,20,true
        c,,true

  - name: changes_that_touch_in_one_year_form_one_group
    model: boundary_groups
    description: >-
      Territories joined by any chain of changes in a year are one group, named after the first. A later
      change is a group of its own.
    given:
      - input: ref('popduck', 'stg_territory_changes')
        format: csv
        rows: |
          year,from_id,to_id
          2020,a,c
          2020,b,c
          2020,b,d
          2021,d,e
    expect:
      format: csv
      rows: |
        year,group_id,territory_id
        2020,a,a
        2020,a,b
        2020,a,c
        2020,a,d
        2021,d,d
        2021,d,e
