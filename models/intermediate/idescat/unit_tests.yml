unit_tests:
  - name: a_ratio_trend_is_the_mean_of_the_recent_ratios
    model: share_trends
    description: >-
      Three years of history give the ratios that end in 2018, 2019 and 2020. Excluding 2018 drops the one
      that ends in 2019. Town b's ratio is given in the study.
    given:
      - input: ref('popduck', 'stg_projections')
        rows:
          - {projection: towns, share_trend: ratio, base_year: 2020, history_years: 3,
             excluded_years: "[2018]"}
      - input: ref('popduck', 'observed_shares')
        format: csv
        rows: |
          projection,territory_id,year,share,ratio,has_new_boundary
          towns,a,2017,0.1,4,false
          towns,a,2018,0.15,1.5,false
          towns,a,2019,0.5,3.33,false
          towns,a,2020,0.375,0.75,false
          towns,b,2020,0.5,2,false
      - input: ref('popduck', 'stg_share_ratios')
        format: csv
        rows: |
          projection,territory_id,ratio
          towns,b,0.9
    expect:
      format: csv
      rows: |
        territory_id,share,ratio,ratios
        a,0.375,1.125,2
        b,0.5,0.9,1

  - name: a_constant_share_is_the_mean_since_the_last_boundary_change
    model: share_trends
    description: The share of 2018 was that of a larger town.
    given:
      - input: ref('popduck', 'stg_projections')
        rows:
          - {projection: towns, share_trend: constant, base_year: 2020, history_years: 3,
             excluded_years: "[]"}
      - input: ref('popduck', 'observed_shares')
        format: csv
        rows: |
          projection,territory_id,year,share,ratio,has_new_boundary
          towns,a,2018,0.75,,false
          towns,a,2019,0.25,,true
          towns,a,2020,0.5,2,false
      - input: ref('popduck', 'stg_share_ratios')
        rows: []
    expect:
      format: csv
      rows: |
        territory_id,share,ratio
        a,0.375,1

  - name: births_are_pooled_over_the_years_and_their_ratio_is_kept_within_limits
    model: idescat_differentials
    description: Town a has 45 births for 40 expected. Towns b and c pass the limits, and d expects none.
    given:
      - input: ref('popduck', 'idescat_births')
        format: csv
        rows: |
          projection,territory_id,year,observed_births,expected_births
          towns,a,2019,15,10
          towns,a,2020,30,30
          towns,b,2020,20,10
          towns,c,2020,5,10
          towns,d,2020,1,0
      - input: ref('popduck', 'stg_projections')
        rows:
          - {projection: towns, fertility_limits: "[0.75, 1.25]"}
    expect:
      format: csv
      rows: |
        territory_id,raw_differential,differential
        a,1.125,1.125
        b,2,1.25
        c,0.5,0.75
        d,,1
