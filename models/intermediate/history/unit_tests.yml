unit_tests:
  - name: a_split_transfers_what_the_groups_growth_does_not_explain
    model: boundary_transfers
    description: >-
      The two towns together grew by a tenth, so the 220 people of the new one were 200 a year before. Their
      region gains nobody.
    given:
      - input: ref('popduck', 'yearly_totals')
        format: csv
        rows: |
          territory_id,year,population
          a,2020,1000
          a,2021,880
          b,2021,220
      - input: ref('popduck', 'presumed_origins')
        rows: []
      - input: ref('popduck', 'boundary_groups')
        format: csv
        rows: |
          year,group_id,territory_id
          2021,a,a
          2021,a,b
      - input: ref('popduck', 'lineage')
        format: csv
        rows: |
          territory_id,ancestor_id,depth,is_zone,share
          a,a,0,false,1
          a,region,1,false,1
          b,b,0,false,1
          b,region,1,false,1
          region,region,0,false,1
    expect:
      format: csv
      rows: |
        territory_id,year,transferred
        a,2020,-200
        b,2020,200

  - name: a_newcomer_takes_its_people_from_its_origin_only_if_that_is_known
    model: boundary_transfers
    description: The new town's 100 people came from b. Another new town may have come from a.
    given:
      - input: ref('popduck', 'yearly_totals')
        rows: []
      - input: ref('popduck', 'presumed_origins')
        format: csv
        rows: |
          to_id,from_id,year,transferred
          new,b,2020,100
          other,a,2020,
      - input: ref('popduck', 'boundary_groups')
        rows: []
      - input: ref('popduck', 'lineage')
        format: csv
        rows: |
          territory_id,ancestor_id,depth,is_zone,share
          a,a,0,false,1
          a,region,1,false,1
          b,b,0,false,1
          b,region,1,false,1
          new,new,0,false,1
          new,region,1,false,1
    expect:
      format: csv
      rows: |
        territory_id,year,transferred
        new,2020,100
        b,2020,-100

  - name: a_year_is_a_break_when_stocks_miss_their_flows_by_over_half_a_percent
    model: census_breaks
    description: >-
      The flows add 4 people a year. 2019 falls short by 4 in 1,008, and 2020 is over by 6 in 1,008, using the
      deaths of 2019. The jump in 2021 came with a boundary.
    given:
      - input: ref('popduck', 'yearly_totals')
        format: csv
        rows: |
          territory_id,year,population,population_end,births,deaths,immigrants,emigrants
          a,2019,1008,1008,10,8,5,3
          a,2020,1008,1018,10,,5,3
          a,2021,1018,1122,10,8,5,3
      - &places
        input: ref('popduck', 'places')
        format: csv
        rows: |
          territory_id,level,is_zone
          a,town,false
      - input: ref('popduck', 'boundary_transfers')
        format: csv
        rows: |
          territory_id,year,transferred
          a,2021,100
      - &no_tiers
        input: ref('popduck', 'tiers')
        rows: []
      - &no_study
        input: ref('popduck', 'stg_study')
        rows: []
    expect:
      format: csv
      rows: |
        territory_id,year,unexplained
        a,2020,6

  - name: a_miss_that_comes_back_every_year_is_no_break
    model: census_breaks
    description: The flows add 4 people a year. They miss by 4, 6 and 7 in about 1,000, and then by 20.
    given:
      - input: ref('popduck', 'yearly_totals')
        format: csv
        rows: |
          territory_id,year,population,population_end,births,deaths,immigrants,emigrants
          a,2019,1000,1008,10,8,5,3
          a,2020,1008,1018,10,8,5,3
          a,2021,1018,1029,10,8,5,3
          a,2022,1029,1053,10,8,5,3
      - *places
      - &no_boundary_transfers
        input: ref('popduck', 'boundary_transfers')
        rows: []
      - *no_tiers
      - *no_study
    expect:
      format: csv
      rows: |
        territory_id,year,unexplained
        a,2022,20

  - name: a_year_that_the_study_lists_is_a_break_without_any_flows
    model: census_breaks
    description: The size of the correction is then unknown.
    given:
      - input: ref('popduck', 'yearly_totals')
        format: csv
        rows: |
          territory_id,year,population,population_end
          a,2019,1000,1010
          a,2020,1010,1100
      - *places
      - *no_boundary_transfers
      - *no_tiers
      - input: ref('popduck', 'stg_study')
        rows:
          - {census_breaks: "[2020]"}
    expect:
      format: csv
      rows: |
        territory_id,year,unexplained
        a,2020,

  - name: a_step_in_many_large_territories_at_once_is_a_break
    model: census_breaks
    description: Three regions of a country lose 8% in 2015. In another country, only one of three does.
    given:
      - input: ref('popduck', 'yearly_totals')
        format: sql
        rows: |
          select
            id as territory_id, year, 100000.0 as population,
            if(year = 2015 and id < 'b2', 92000.0, 100500.0) as population_end,
            null::double as births, null::double as deaths, null::double as immigrants, null::double as emigrants
          from unnest(['a1', 'a2', 'a3', 'b1', 'b2', 'b3']) as ids (id), range(2010, 2016) as years (year)
      - input: ref('popduck', 'places')
        format: sql
        rows: select unnest(['a1', 'a2', 'a3', 'b1', 'b2', 'b3']) as territory_id, 'region' as level, false as is_zone
      - *no_boundary_transfers
      - input: ref('popduck', 'tiers')
        format: sql
        rows: |
          select id as territory_id, id[1] as root_id
          from unnest(['a1', 'a2', 'a3', 'b1', 'b2', 'b3']) as ids (id)
      - *no_study
    expect:
      format: csv
      rows: |
        territory_id,year,unexplained
        a1,2015,
        a2,2015,
        a3,2015,

  - name: net_migration_is_registered_or_else_the_rest_of_growth
    model: yearly_balances
    description: >-
      Registered flows come first. Without them it is growth less natural change, where growth leaves out
      boundary changes. In a census break it is unknown.
    given:
      - input: ref('popduck', 'registered_balances')
        rows: []
      - input: ref('popduck', 'yearly_totals')
        format: csv
        rows: |
          territory_id,year,population,population_end,births,deaths,immigrants,emigrants
          a,2019,1000,1020,10,8,12,5
          a,2020,1020,1150,10,8,,
          a,2021,1150,1200,10,8,,
      - input: ref('popduck', 'boundary_transfers')
        format: csv
        rows: |
          territory_id,year,transferred
          a,2020,100
      - input: ref('popduck', 'census_breaks')
        format: csv
        rows: |
          territory_id,year
          a,2021
    expect:
      format: csv
      rows: |
        year,growth,boundary_change,is_census_break,net_migration
        2019,20,0,false,7
        2020,30,100,false,28
        2021,50,0,true,

  - name: deaths_are_set_against_the_mean_of_both_januaries
    model: age_specific_rates
    description: >-
      Lives here end at 4. Age 1 has 200 and then 120 people. The cohort that ends the year aged 3 starts it
      aged 2, with 300 and then 240.
    given:
      - &stocks
        input: ref('popduck', 'stocks')
        rows:
          - {territory_id: a, year: 2020, sex: female, is_default: true, ages: "[100, 200, 300, 400, 500]"}
          - {territory_id: a, year: 2021, sex: female, is_default: true, ages: "[100, 120, 180, 240, 500]"}
      - input: ref('popduck', 'counts')
        format: csv
        rows: |
          measure,territory_id,year,sex,age_from,age_to,by_cohort,value
          deaths,a,2020,female,1,1,false,8
          deaths,a,2020,female,3,3,true,27
      - &study
        input: ref('popduck', 'stg_study')
        rows:
          - {first_fertile_age: 2, last_fertile_age: 3, oldest_age: 4, year_gone: 0}
      - &no_mortality
        input: ref('popduck', 'stg_mortality')
        rows: []
      - *no_boundary_transfers
      - &no_interruptions
        input: ref('popduck', 'interruptions')
        rows: []
      - &no_fertility
        input: ref('popduck', 'stg_fertility')
        rows: []
    expect:
      format: csv
      rows: |
        component,age_from,by_cohort,person_years,rate
        mortality,1,false,160,0.05
        mortality,3,true,270,0.1

  - name: a_year_between_counts_is_set_against_the_line_between_them
    model: age_specific_rates
    description: >-
      Age 1 goes from 200 to 360 in four years, so 2021 has 260 at its middle. The cohort that ends 2020 aged 3
      has 300 and then 360. Town b's boundary moved between its counts, so it has no rate.
    given:
      - input: ref('popduck', 'stocks')
        rows:
          - {territory_id: a, year: 2020, sex: female, is_default: true, ages: "[100, 200, 300, 400, 500]"}
          - {territory_id: a, year: 2024, sex: female, is_default: true, ages: "[100, 360, 180, 240, 500]"}
          - {territory_id: b, year: 2020, sex: female, is_default: true, ages: "[100, 200, 300, 400, 500]"}
          - {territory_id: b, year: 2024, sex: female, is_default: true, ages: "[50, 100, 150, 200, 250]"}
      - input: ref('popduck', 'counts')
        format: csv
        rows: |
          measure,territory_id,year,sex,age_from,age_to,by_cohort,value
          deaths,a,2021,female,1,1,false,13
          deaths,a,2020,female,3,3,true,33
          deaths,b,2021,female,1,1,false,13
      - *study
      - *no_mortality
      - *no_boundary_transfers
      - input: ref('popduck', 'interruptions')
        rows:
          - {territory_id: b, year: 2022, is_boundary_change: true}
      - *no_fertility
    expect:
      format: csv
      rows: |
        territory_id,year,person_years
        a,2021,260
        a,2020,330

  - name: open_groups_of_mothers_are_set_against_fertile_women_only
    model: age_specific_rates
    description: Women here are fertile at 2 and 3, so "under 3" means 2, and "3 and over" means 3.
    given:
      - *stocks
      - input: ref('popduck', 'counts')
        format: csv
        rows: |
          measure,territory_id,year,sex,age_from,age_to,by_cohort,value
          births,a,2020,,0,2,false,12
          births,a,2020,,3,,false,32
      - *study
      - *no_mortality
      - *no_boundary_transfers
      - *no_interruptions
      - *no_fertility
    expect:
      format: csv
      rows: |
        component,sex,age_from,person_years,rate
        fertility,female,0,240,0.05
        fertility,female,3,320,0.1

  - name: given_rates_come_before_those_worked_out_from_events
    model: age_specific_rates
    description: A year with a mortality table does not use its deaths.
    given:
      - *stocks
      - input: ref('popduck', 'counts')
        format: csv
        rows: |
          measure,territory_id,year,sex,age_from,age_to,by_cohort,value
          deaths,a,2020,female,1,1,false,8
      - *study
      - input: ref('popduck', 'stg_mortality')
        format: csv
        rows: |
          territory_id,year,sex,age_from,age_to,rate
          a,2020,female,1,1,0.02
      - *no_boundary_transfers
      - *no_interruptions
      - *no_fertility
    expect:
      format: csv
      rows: |
        component,rate,events
        mortality,0.02,
