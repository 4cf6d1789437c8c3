unit_tests:
  - name: only_ancestors_and_zones_that_the_members_cover_are_summed
    model: projection_aggregates
    description: >-
      Towns a and b make up the county, and a the coast. The region also has town c, which is not projected.
    given:
      - input: ref('popduck', 'projection_territories')
        format: csv
        rows: |
          projection,territory_id
          towns,a
          towns,b
      - input: ref('popduck', 'stg_projections')
        format: csv
        rows: |
          projection,base_year
          towns,2020
      - input: ref('popduck', 'lineage')
        format: csv
        rows: |
          territory_id,ancestor_id,depth,is_zone
          a,a,0,false
          a,county,1,false
          a,region,2,false
          b,b,0,false
          b,county,1,false
          b,region,2,false
          c,c,0,false
          c,region,1,false
          county,county,0,false
          county,region,1,false
          region,region,0,false
          a,coast,1,true
      - input: ref('popduck', 'unit_counts')
        format: csv
        rows: |
          territory_id,year,units
          a,2020,1
          b,2020,1
          c,2020,1
          coast,2020,1
          county,2020,2
          region,2020,3
      - input: ref('popduck', 'places')
        format: csv
        rows: |
          territory_id,level
          county,county
          region,region
          coast,basin
    expect:
      format: csv
      rows: |
        territory_id,ancestor_id,level
        a,county,county
        b,county,county
        a,coast,basin
