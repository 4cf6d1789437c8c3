unit_tests:
  - name: rates_come_from_the_nearest_territory_with_5000_recent_events
    model: rate_sources
    description: >-
      Town a has just enough. Town b has enough only with an old year, so it takes its county's rates.
    given:
      - input: ref('popduck', 'projection_territories')
        format: csv
        rows: |
          projection,territory_id
          towns,a
          towns,b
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
      - input: ref('popduck', 'usable_schedules')
        format: csv
        rows: |
          projection,component,territory_id,years_back,events
          towns,mortality,a,0,5000
          towns,mortality,b,4,4999
          towns,mortality,b,5,4000
          towns,mortality,county,0,9999
          towns,mortality,region,0,20000
      - &builders
        input: ref('popduck', 'stg_builders')
        format: csv
        rows: |
          projection,component,takes_area_rates
          towns,mortality,false
    expect:
      format: csv
      rows: |
        territory_id,is_member,rates_from_id
        a,true,a
        b,true,county
        county,false,county
        region,false,region

  - name: with_too_few_events_everywhere_the_highest_territory_gives_the_rates
    model: rate_sources
    description: It has the most events to go on.
    given:
      - &projection_territories
        input: ref('popduck', 'projection_territories')
        format: csv
        rows: |
          projection,territory_id
          towns,a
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
      - input: ref('popduck', 'usable_schedules')
        format: csv
        rows: |
          projection,component,territory_id,years_back,events
          towns,mortality,a,0,10
          towns,mortality,region,0,90
      - *builders
    expect:
      format: csv
      rows: |
        territory_id,rates_from_id
        a,region
        region,region

  - name: a_builder_that_takes_area_rates_passes_over_a_members_own
    model: rate_sources
    description: Both have a given table, and the town takes the region's.
    given:
      - *projection_territories
      - *lineage
      - input: ref('popduck', 'usable_schedules')
        format: csv
        rows: |
          projection,component,territory_id,years_back,events
          towns,mortality,a,0,
          towns,mortality,region,0,
      - input: ref('popduck', 'stg_builders')
        format: csv
        rows: |
          projection,component,takes_area_rates
          towns,mortality,true
    expect:
      format: csv
      rows: |
        territory_id,rates_from_id,is_given
        a,region,true
        region,region,true
