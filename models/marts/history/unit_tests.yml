unit_tests:
  - name: two_periods_give_a_class_a_sign_and_a_rank
    model: growth_typology
    description: >-
      Like periods are a trend, with the sign of the change in pace. Unlike periods are a change to the
      second. The greatest gain in pace ranks first.
    given:
      - input: ref('popduck', 'stg_study')
        rows:
          - settings: '{"typology": {"period_years": 1, "mean": "geometric"}}'
      - &places
        input: ref('popduck', 'places')
        format: csv
        rows: |
          territory_id,level,is_zone
          a,town,false
          b,town,false
          c,town,false
          d,town,false
      - input: ref('popduck', 'stocks')
        format: csv
        rows: |
          territory_id,year,population,is_default
          a,2018,100,true
          a,2019,110,true
          a,2020,132,true
          b,2018,50,true
          b,2019,50,true
          b,2020,50,true
          c,2018,100,true
          c,2019,90,true
          c,2020,72,true
          d,2018,80,true
          d,2019,100,true
          d,2020,80,true
      - input: ref('popduck', 'interruptions')
        rows: []
    expect:
      format: csv
      rows: |
        territory_id,first_rate,second_rate,growth_class,trend_sign,rank
        a,10,20,trend_to_growth,+,1
        b,0,0,trend_to_stability,,2
        c,-10,-20,trend_to_regression,-,3
        d,25,-20,change_to_regression,,4

  - name: a_territory_that_cannot_be_classed_is_listed_with_the_reason
    model: growth_typology
    description: The arithmetic mean needs every year. Town a grows by 100% and 0%, and then by 50% and -50%.
    given:
      - input: ref('popduck', 'stg_study')
        rows:
          - settings: '{"typology": {"period_years": 2, "mean": "arithmetic"}}'
      - *places
      - input: ref('popduck', 'stocks')
        format: csv
        rows: |
          territory_id,year,population,is_default
          a,2018,10,true
          a,2019,20,true
          a,2020,20,true
          a,2021,30,true
          a,2022,15,true
          b,2018,10,true
          b,2020,10,true
          b,2021,10,true
          b,2022,10,true
          c,2022,10,true
          d,2018,0,true
          d,2020,0,true
          d,2022,5,true
      - input: ref('popduck', 'interruptions')
        rows: []
    expect:
      format: csv
      rows: |
        territory_id,first_rate,second_rate,left_out_because
        a,50,0,
        b,,,gaps in the series
        c,,,no population in 2018
        d,,,uninhabited

  - name: linked_people_count_for_the_share_of_the_year_that_they_are_present
    model: present_population
    description: >-
      100 workers for the study's 146 days are 40 people, and 50 owners for their own 73 days are 10. Stays
      are in days already.
    given:
      - input: ref('popduck', 'stg_study')
        rows:
          - settings: '{"present_population": {"days_present": {"work": 146, "second_home": 30}}}'
      - input: ref('popduck', 'stg_linked_population')
        format: csv
        rows: |
          territory_id,year,link,people,days_present
          a,2018,work,100,
          a,2018,second_home,50,73
          a,2018,overnight_stays,730,
      - input: ref('popduck', 'stocks')
        format: csv
        rows: |
          territory_id,year,population,is_default
          a,2018,1000,true
      - &places_2
        input: ref('popduck', 'places')
        format: csv
        rows: |
          territory_id,level
          a,town
    expect:
      format: csv
      rows: |
        work,second_home,tourism,linked_population,present_population
        40,10,2,52,1052

  - name: links_are_interpolated_between_counts_and_then_follow_the_residents
    model: present_population
    description: >-
      2019 lies halfway between two counts. After the last, workers grow by a tenth, as the residents do.
    given:
      - input: ref('popduck', 'stg_study')
        rows:
          - settings: '{"present_population": {"extrapolation": "residents"}}'
      - input: ref('popduck', 'stg_linked_population')
        format: csv
        rows: |
          territory_id,year,link,people,days_present
          a,2018,work,100,365
          a,2020,work,200,365
      - input: ref('popduck', 'stocks')
        format: csv
        rows: |
          territory_id,year,population,is_default
          a,2018,900,true
          a,2019,900,true
          a,2020,1000,true
          a,2021,1100,true
      - *places_2
    expect:
      format: csv
      rows: |
        year,work,is_extrapolated
        2018,100,false
        2019,150,true
        2020,200,false
        2021,220,true

  - name: a_falling_trend_in_links_stops_at_zero
    model: present_population
    description: Workers fall by 60 a year.
    given:
      - input: ref('popduck', 'stg_study')
        rows:
          - settings: '{"present_population": {"extrapolation": "trend"}}'
      - input: ref('popduck', 'stg_linked_population')
        format: csv
        rows: |
          territory_id,year,link,people,days_present
          a,2018,work,130,365
          a,2019,work,70,365
      - input: ref('popduck', 'stocks')
        format: csv
        rows: |
          territory_id,year,population,is_default
          a,2018,1000,true
          a,2019,1000,true
          a,2020,1000,true
          a,2021,1000,true
      - *places_2
    expect:
      format: csv
      rows: |
        year,work
        2018,130
        2019,70
        2020,10
        2021,0
