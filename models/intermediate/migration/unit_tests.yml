unit_tests:
  - name: recent_flows_are_the_last_years_before_the_base_less_those_excluded
    model: recent_migration
    description: The three years before 2021 are 2018 to 2020. Excluding 2019 does not bring in 2017.
    given:
      - input: ref('popduck', 'merged_parts')
        rows: []
      - input: ref('popduck', 'projection_interruptions')
        rows: []
      - input: ref('popduck', 'projection_territories')
        format: csv
        rows: |
          projection,territory_id
          towns,a
      - input: ref('popduck', 'stg_projections')
        rows:
          - {projection: towns, projects: cohorts, base_year: 2021, migration_years: 3,
             excluded_years: "[2019]"}
      - input: ref('popduck', 'flow_ages')
        format: csv
        rows: |
          flow,territory_id,year
          immigration,a,2017
          immigration,a,2018
          immigration,a,2019
          immigration,a,2020
          immigration,a,2021
    expect:
      format: csv
      rows: |
        year
        2018
        2020

  - name: flows_from_before_a_boundary_change_are_dropped
    model: recent_migration
    description: >-
      Town a changed its boundary in 2019. Town b had a census break then, and changes its boundary only after
      the base.
    given:
      - input: ref('popduck', 'merged_parts')
        rows: []
      - input: ref('popduck', 'projection_interruptions')
        format: csv
        rows: |
          projection,territory_id,year,is_boundary_change
          towns,a,2019,true
          towns,b,2019,false
          towns,b,2021,true
      - input: ref('popduck', 'projection_territories')
        format: csv
        rows: |
          projection,territory_id
          towns,a
          towns,b
      - input: ref('popduck', 'stg_projections')
        rows:
          - {projection: towns, projects: cohorts, base_year: 2021, migration_years: 5, excluded_years: "[]"}
      - input: ref('popduck', 'flow_ages')
        format: csv
        rows: |
          flow,territory_id,year
          immigration,a,2018
          immigration,a,2020
          immigration,b,2018
          immigration,b,2020
    expect:
      format: csv
      rows: |
        territory_id,year
        a,2020
        b,2018
        b,2020

  - name: auto_takes_registered_migration_where_it_covers_95_percent_of_people
    model: migration_methods
    description: A territory is covered if it has both flows by age, so town a is and town b is not.
    given:
      - input: ref('popduck', 'past_balances')
        rows: []
      - input: ref('popduck', 'recent_migration')
        rows:
          - {projection: enough, territory_id: a, flow: immigration, cohorts: "[1]"}
          - {projection: enough, territory_id: a, flow: emigration, cohorts: "[1]"}
          - {projection: short, territory_id: a, flow: immigration, cohorts: "[1]"}
          - {projection: short, territory_id: a, flow: emigration, cohorts: "[1]"}
          - {projection: short, territory_id: b, flow: immigration, cohorts: "[1]"}
      - input: ref('popduck', 'projection_territories')
        format: csv
        rows: |
          projection,territory_id,population
          enough,a,95
          enough,b,5
          short,a,94
          short,b,6
      - input: ref('popduck', 'stg_projections')
        format: csv
        rows: |
          projection,projects,internal_migration
          enough,cohorts,none
          short,cohorts,none
      - input: ref('popduck', 'stg_builders')
        format: csv
        rows: |
          projection,component,name
          enough,migration,auto
          short,migration,auto
    expect:
      format: csv
      rows: |
        projection,migration
        enough,registered
        short,residual

  - name: a_named_builder_or_internal_migration_settles_the_method
    model: migration_methods
    description: Neither looks at coverage. A projection of shares has no migration.
    given:
      - input: ref('popduck', 'past_balances')
        rows: []
      - input: ref('popduck', 'recent_migration')
        rows: []
      - input: ref('popduck', 'projection_territories')
        rows: []
      - input: ref('popduck', 'stg_projections')
        format: csv
        rows: |
          projection,projects,internal_migration
          named,cohorts,none
          pooled,cohorts,pool
          shared,shares,none
      - input: ref('popduck', 'stg_builders')
        format: csv
        rows: |
          projection,component,name
          named,migration,ieex
          pooled,migration,auto
          shared,migration,auto
    expect:
      format: csv
      rows: |
        projection,migration
        named,ieex
        pooled,registered

  - name: shares_follow_registered_migrants_or_else_population
    model: migration_shares
    description: >-
      Both towns register immigrants, who are set against the region's 80 of the same year. Only one registers
      emigrants, so those are shared by population.
    given:
      - &projection_territories
        input: ref('popduck', 'projection_territories')
        format: csv
        rows: |
          projection,territory_id,population
          towns,a,500
          towns,b,250
      - &projections
        input: ref('popduck', 'stg_projections')
        format: csv
        rows: |
          projection,projects,base_year
          towns,cohorts,2021
      - &projection_stocks
        input: ref('popduck', 'projection_stocks')
        format: csv
        rows: |
          projection,territory_id,year,population
          towns,region,2021,1000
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
      - input: ref('popduck', 'recent_migration')
        format: csv
        rows: |
          projection,territory_id,flow,year,total
          towns,a,immigration,2020,30
          towns,b,immigration,2020,10
          towns,a,emigration,2020,7
      - input: ref('popduck', 'flow_totals')
        format: csv
        rows: |
          territory_id,flow,year,total
          region,immigration,2019,500
          region,immigration,2020,80
    expect:
      format: csv
      rows: |
        territory_id,flow,share
        a,immigration,0.375
        b,immigration,0.125
        a,emigration,0.5
        b,emigration,0.25

  - name: an_ancestor_has_no_fewer_migrants_than_its_territories
    model: migration_shares
    description: >-
      The region registers 20 immigrants and its towns 40, so the shares are of 40. It registers no emigrants,
      and its towns 8.
    given:
      - *projection_territories
      - *projections
      - *projection_stocks
      - *lineage
      - input: ref('popduck', 'recent_migration')
        format: csv
        rows: |
          projection,territory_id,flow,year,total
          towns,a,immigration,2020,30
          towns,b,immigration,2020,10
          towns,a,emigration,2020,2
          towns,b,emigration,2020,6
      - input: ref('popduck', 'flow_totals')
        format: csv
        rows: |
          territory_id,flow,year,total
          region,immigration,2020,20
    expect:
      format: csv
      rows: |
        territory_id,flow,ancestor_migrants,share
        a,immigration,40,0.75
        b,immigration,40,0.25
        a,emigration,8,0.25
        b,emigration,8,0.75

  - name: a_past_year_has_its_registered_balance_and_what_births_and_deaths_leave
    model: past_balances
    description: >-
      The town gains 30 a year between two counts, of whom 10 are natural growth. A census breaks the next two
      years, and only the second has registered flows.
    given:
      - input: ref('popduck', 'recent_balances')
        rows: []
      - input: ref('popduck', 'stg_projections')
        rows:
          - {projection: p, projects: cohorts, base_year: 2020, trend_years: 20, excluded_years: "[]"}
      - input: ref('popduck', 'projection_territories')
        rows: [{projection: p, territory_id: a, population: 2000}]
      - input: ref('popduck', 'ordinary_stocks')
        format: csv
        rows: |
          projection,territory_id,year,population,special
          p,a,2016,1000,0
          p,a,2018,1060,0
          p,a,2020,2000,0
      - input: ref('popduck', 'projection_interruptions')
        rows: [{projection: p, territory_id: a, year: 2018}]
      - input: ref('popduck', 'calibrations')
        format: csv
        rows: |
          projection,territory_id,component,year,events,special_share
          p,a,fertility,2016,20,
          p,a,mortality,2016,10,0
          p,a,fertility,2017,20,
          p,a,mortality,2017,10,0
          p,a,fertility,2018,20,
      - input: ref('popduck', 'projection_flows')
        format: csv
        rows: |
          projection,territory_id,flow,year,total
          p,a,immigration,2019,50
          p,a,emigration,2019,45
    expect:
      rows:
        - {year: 2016, people: 1030, registered: null, residual: 20, span: 2}
        - {year: 2017, people: 1030, registered: null, residual: 20, span: 2}
        - {year: 2019, people: 2000, registered: 5, residual: null, span: null}

  - name: past_migration_is_registered_or_else_what_births_and_deaths_leave
    model: past_migration
    given:
      - input: ref('popduck', 'migration_methods')
        rows: [{projection: p, migration: registered}]
      - input: ref('popduck', 'past_balances')
        format: csv
        rows: |
          projection,territory_id,year,registered,residual,span
          p,a,2016,,20,2
          p,a,2018,,,
          p,a,2019,5,30,1
    expect:
      rows:
        - {year: 2016, net_migration: 20, measures: 0.5}
        - {year: 2019, net_migration: 5, measures: 1}
