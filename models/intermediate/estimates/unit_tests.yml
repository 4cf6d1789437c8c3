unit_tests:
  - name: a_count_on_an_unusual_day_is_taken_for_a_census
    model: estimate_counts
    description: >-
      The count of November 2019 leads to the base year and comes before its 1 January. That of 2021 is a
      later census. One of 1 July is not.
    given:
      - input: ref('popduck', 'estimate_settings')
        rows:
          - {estimate: rolled, level: town, base_year: 2020, last_year: 2023}
      - input: ref('popduck', 'counts')
        format: csv
        rows: |
          measure,source,territory_id,year,value
          population,register,a,2020,100
      - input: ref('popduck', 'observed_stocks')
        format: csv
        rows: |
          source,territory_id,year,is_default
          register,a,2020,true
      - input: ref('popduck', 'dated_counts')
        format: csv
        rows: |
          source,territory_id,reference_date,population,is_default
          census,a,2019-11-01,98,true
          census,a,2020-07-01,104,true
          census,a,2021-11-01,110,true
      - &places
        input: ref('popduck', 'places')
        format: csv
        rows: |
          territory_id,level,is_zone
          a,town,false
          region,region,false
      - input: ref('popduck', 'boundary_groups')
        rows: []
      - input: ref('popduck', 'stg_published_population')
        rows: []
    expect:
      format: csv
      rows: |
        role,territory_id,reference_date,population
        census,a,2019-11-01,98
        census,a,2021-11-01,110

  - name: with_a_list_of_censuses_no_others_are_looked_for
    model: estimate_counts
    description: >-
      The listed 1 January 2023 is a census, and November 2021 is not. The count after a boundary change is
      kept to divide people by.
    given:
      - input: ref('popduck', 'estimate_settings')
        rows:
          - {estimate: rolled, level: town, base_year: 2020, last_year: 2023, censuses: "[2023-01-01]"}
      - input: ref('popduck', 'counts')
        format: csv
        rows: |
          measure,source,territory_id,year,value
          population,register,a,2020,100
          population,register,a,2021,70
          population,register,a,2023,75
      - input: ref('popduck', 'observed_stocks')
        format: csv
        rows: |
          source,territory_id,year,is_default
          register,a,2020,true
          register,a,2021,true
          register,a,2023,true
      - input: ref('popduck', 'dated_counts')
        format: csv
        rows: |
          source,territory_id,reference_date,population,is_default
          census,a,2021-11-01,72,true
      - *places
      - input: ref('popduck', 'boundary_groups')
        format: csv
        rows: |
          year,territory_id
          2021,a
      - input: ref('popduck', 'stg_published_population')
        rows: []
    expect:
      format: csv
      rows: |
        role,territory_id,reference_date,population
        census,a,2020-01-01,100
        boundary,a,2021-01-01,70
        census,a,2023-01-01,75

  - name: a_published_control_is_its_medium_or_only_scenario
    model: estimate_counts
    description: The outlook has two scenarios, and the plan has one.
    given:
      - input: ref('popduck', 'estimate_settings')
        format: csv
        rows: |
          estimate,level,base_year,last_year,control
          first,town,2020,2021,outlook
          second,town,2020,2021,plan
      - input: ref('popduck', 'counts')
        rows: []
      - input: ref('popduck', 'observed_stocks')
        rows: []
      - input: ref('popduck', 'dated_counts')
        rows: []
      - *places
      - input: ref('popduck', 'boundary_groups')
        rows: []
      - input: ref('popduck', 'stg_published_population')
        format: csv
        rows: |
          projection,scenario,territory_id,year,population,is_margin
          outlook,medium,region,2021,500,false
          outlook,high,region,2021,550,false
          plan,only,region,2021,510,false
    expect:
      format: csv
      rows: |
        estimate,role,reference_date,population
        first,control,2021-01-01,500
        second,control,2021-01-01,510
