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
      - input: ref('popduck', 'stg_builders')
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
      - input: ref('popduck', 'projection_territories')
        format: csv
        rows: |
          projection,territory_id
          towns,a
      - input: ref('popduck', 'lineage')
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
      - input: ref('popduck', 'stg_builders')
        format: csv
        rows: |
          projection,component,takes_area_rates
          towns,mortality,false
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
      - input: ref('popduck', 'projection_territories')
        format: csv
        rows: |
          projection,territory_id
          towns,a
      - input: ref('popduck', 'lineage')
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

  - name: a_territorys_own_ratio_is_blended_with_its_areas
    model: calibrations
    description: >-
      The region has twice the expected births. Town a has three times as many again, and with 50 expected
      that gets half the weight, which makes 2. Town b registers none and follows the region. A null year is
      the future.
    given:
      - input: ref('popduck', 'rate_sources')
        format: csv
        rows: |
          projection,component,territory_id,is_member,rates_from_id
          towns,fertility,a,true,region
          towns,fertility,b,true,region
          towns,fertility,region,false,region
      - input: ref('popduck', 'expected_events')
        format: csv
        rows: |
          projection,component,territory_id,sex,year,registered,expected
          towns,fertility,a,female,2020,300,50
          towns,fertility,region,female,2020,2000,1000
      - input: ref('popduck', 'stg_projections')
        rows:
          - {projection: towns, base_year: 2021, excluded_years: "[]", shock_years: "[]"}
      - input: ref('popduck', 'lineage')
        format: csv
        rows: |
          territory_id,ancestor_id,depth,is_zone
          a,a,0,false
          a,region,1,false
          b,b,0,false
          b,region,1,false
          region,region,0,false
    expect:
      format: csv
      rows: |
        territory_id,year,registered_in_id,area_factor,differential
        a,2020,a,2,2
        a,,a,2,2
        b,2020,region,2,1
        b,,region,2,1

  - name: the_future_is_calibrated_to_the_last_three_ordinary_years
    model: calibrations
    description: 2020 is a shock year and 2018 is excluded, so the future pools 2016, 2017 and 2019.
    given:
      - input: ref('popduck', 'rate_sources')
        format: csv
        rows: |
          projection,component,territory_id,is_member,rates_from_id
          towns,mortality,a,true,a
      - input: ref('popduck', 'expected_events')
        format: csv
        rows: |
          projection,component,territory_id,sex,year,registered,expected
          towns,mortality,a,male,2015,10,50
          towns,mortality,a,male,2016,20,50
          towns,mortality,a,male,2017,40,50
          towns,mortality,a,male,2018,80,50
          towns,mortality,a,male,2019,160,50
          towns,mortality,a,male,2020,320,50
      - input: ref('popduck', 'stg_projections')
        rows:
          - {projection: towns, base_year: 2021, excluded_years: "[2018]", shock_years: "[2020]"}
      - input: ref('popduck', 'lineage')
        format: csv
        rows: |
          territory_id,ancestor_id,depth,is_zone
          a,a,0,false
    expect:
      format: csv
      rows: |
        year,registered
        2015,10
        2016,20
        2017,40
        2018,80
        2019,160
        2020,320
        ,220
