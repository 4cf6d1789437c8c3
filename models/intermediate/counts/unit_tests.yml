unit_tests:
  - name: a_blank_count_takes_the_last_earlier_value_of_its_cell
    model: flows
    description: >-
      A blank is never filled from a later year or from another territory. With no earlier value it is 0.
    given:
      - input: ref('popduck', 'stg_births')
        format: csv
        rows: |
          territory_id,year,births
          a,2019,
          a,2020,10
          a,2021,
          a,2022,14
          b,2021,
      - input: ref('popduck', 'stg_deaths')
        format: csv
        rows: |
          territory_id,year,deaths
          a,2021,
      - input: ref('popduck', 'stg_immigration')
        rows: []
      - input: ref('popduck', 'stg_emigration')
        rows: []
      - input: ref('popduck', 'stg_marriages')
        rows: []
    expect:
      format: csv
      rows: |
        flow,territory_id,year,count
        births,a,2019,0
        births,a,2020,10
        births,a,2021,10
        births,a,2022,14
        births,b,2021,0
        deaths,a,2021,0

  - name: only_whole_years_of_flows_are_reported
    model: reported_counts
    description: >-
      Two halves are added up, a half on its own is left out, and so is a total that the file gives beside its
      cells.
    given:
      - input: ref('popduck', 'stg_population')
        rows: []
      - input: ref('popduck', 'flows')
        format: csv
        rows: |
          flow,territory_id,year,half,count,is_margin
          births,a,2019,,20,false
          births,a,2019,,20,true
          births,a,2020,1,11,false
          births,a,2020,2,12,false
          births,a,2021,1,13,false
    expect:
      format: csv
      rows: |
        measure,year,value
        births,2019,20
        births,2020,23

  - name: only_january_counts_are_reported_as_population
    model: reported_counts
    description: Counts on other days, and totals given beside their cells, are left out.
    given:
      - input: ref('popduck', 'flows')
        rows: []
      - input: ref('popduck', 'stg_population')
        format: csv
        rows: |
          year,population,is_january_count,is_margin
          2020,100,true,false
          2020,100,true,true
          2021,105,false,false
    expect:
      format: csv
      rows: |
        measure,year,value
        population,2020,100

  - name: parts_with_more_detail_supersede_their_parent
    model: report_sums
    description: >-
      The towns' population has ages and the region's has none, so theirs is used. With equal detail the
      parent stands, and its migrants always do.
    given:
      - input: ref('popduck', 'reports')
        format: csv
        rows: |
          measure,source,territory_id,year,has_sex,has_age,total
          population,office,region,2020,true,false,100
          population,office,a,2020,true,true,40
          population,office,b,2020,true,true,59
          deaths,office,region,2020,true,false,5
          deaths,office,a,2020,true,true,2
          deaths,office,b,2020,true,false,3
          immigration,office,region,2020,false,false,6
          immigration,office,a,2020,true,true,4
          immigration,office,b,2020,true,true,5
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
      - &unit_counts
        input: ref('popduck', 'unit_counts')
        format: csv
        rows: |
          territory_id,year,units
          a,2020,1
          b,2020,1
          region,2020,2
    expect:
      format: csv
      rows: |
        measure,territory_id,total,children_total,is_superseded
        population,region,100,99,true
        deaths,region,5,5,false
        immigration,region,6,9,false

  - name: an_ancestor_is_summed_from_the_highest_parts_that_cover_it
    model: contributors
    description: >-
      The region takes the county and town c, and not the towns within the county. The county has a report of
      its own, so it is not summed. Nothing is summed for births, which b does not report.
    given:
      - input: ref('popduck', 'reports')
        format: csv
        rows: |
          measure,source,territory_id,year
          deaths,office,a,2020
          deaths,office,b,2020
          deaths,office,c,2020
          deaths,office,county,2020
          births,office,a,2020
          births,office,c,2020
      - input: ref('popduck', 'report_sums')
        rows: []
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
      - input: ref('popduck', 'unit_counts')
        format: csv
        rows: |
          territory_id,year,units
          a,2020,1
          b,2020,1
          c,2020,1
          county,2020,2
          region,2020,3
    expect:
      format: csv
      rows: |
        measure,territory_id,ancestor_id,is_summed
        deaths,a,county,false
        deaths,b,county,false
        deaths,county,region,true
        deaths,c,region,true

  - name: a_sum_has_only_the_detail_that_all_its_parts_share
    model: contributors
    description: >-
      One town gives no sex, and the two count age differently, so the sum has neither. The region's own
      report is superseded, so it is summed.
    given:
      - input: ref('popduck', 'reports')
        format: csv
        rows: |
          measure,source,territory_id,year,has_sex,has_age,by_cohort
          deaths,office,a,2020,true,true,true
          deaths,office,b,2020,false,true,false
          deaths,office,region,2020,false,false,false
      - input: ref('popduck', 'report_sums')
        format: csv
        rows: |
          measure,source,territory_id,year,is_superseded
          deaths,office,region,2020,true
      - *lineage
      - *unit_counts
    expect:
      format: csv
      rows: |
        territory_id,ancestor_id,is_summed,has_sex,has_age
        a,region,true,false,false
        b,region,true,false,false

  - name: age_groups_that_overlap_are_merged
    model: summed_counts
    description: One town has 0-4, 5-9 and 10+, and the other 0-9, 10-14 and 15+. Their sum has 0-9 and 10+.
    given:
      - input: ref('popduck', 'crossing_moves')
        rows: []
      - input: ref('popduck', 'contributors')
        format: csv
        rows: |
          measure,source,territory_id,year,ancestor_id,is_summed,has_sex,has_age,share
          deaths,office,a,2020,region,true,false,true,1
          deaths,office,b,2020,region,true,false,true,1
      - input: ref('popduck', 'reported_counts')
        format: csv
        rows: |
          measure,source,territory_id,year,age_from,age_to,value
          deaths,office,a,2020,0,4,10
          deaths,office,a,2020,5,9,20
          deaths,office,a,2020,10,,30
          deaths,office,b,2020,0,9,5
          deaths,office,b,2020,10,14,6
          deaths,office,b,2020,15,,7
    expect:
      format: csv
      rows: |
        territory_id,age_from,age_to,value
        region,0,9,35
        region,10,,43

  - name: detail_that_a_part_lacks_is_summed_away
    model: summed_counts
    description: Town b gives neither sex nor age, so the region has one total.
    given:
      - input: ref('popduck', 'crossing_moves')
        rows: []
      - input: ref('popduck', 'contributors')
        format: csv
        rows: |
          measure,source,territory_id,year,ancestor_id,is_summed,has_sex,has_age,share
          deaths,office,a,2020,region,true,false,false,1
          deaths,office,b,2020,region,true,false,false,1
      - input: ref('popduck', 'reported_counts')
        format: csv
        rows: |
          measure,source,territory_id,year,sex,age_from,value
          deaths,office,a,2020,male,0,3
          deaths,office,a,2020,female,0,4
          deaths,office,b,2020,,,5
    expect:
      format: csv
      rows: |
        territory_id,sex,age_from,value
        region,,,12

  - name: a_move_counts_only_for_the_boundaries_that_it_crosses
    model: crossing_moves
    description: >-
      A move from a to b stays within the county, and one from a to c leaves it. Neither leaves the region.
    given:
      - input: ref('popduck', 'stg_moves')
        format: csv
        rows: |
          origin_id,destination_id,year,migrants,is_margin
          a,b,2020,5,false
          a,c,2020,2,false
          a,c,2020,2,true
      - input: ref('popduck', 'flows')
        rows: []
      - input: ref('popduck', 'lineage')
        format: csv
        rows: |
          territory_id,ancestor_id,depth,is_zone,share
          a,a,0,false,1
          a,county,1,false,1
          a,region,2,false,1
          b,b,0,false,1
          b,county,1,false,1
          b,region,2,false,1
          c,c,0,false,1
          c,region,1,false,1
          county,county,0,false,1
          county,region,1,false,1
          region,region,0,false,1
    expect:
      format: csv
      rows: |
        measure,territory_id,scope,value
        emigration,a,internal,7
        emigration,county,internal,2
        immigration,b,internal,5
        immigration,c,internal,2

  - name: moves_are_not_added_to_a_stated_internal_flow
    model: crossing_moves
    description: >-
      Town a's internal emigration is in the migration tables already. Town b's external immigration is
      another flow.
    given:
      - input: ref('popduck', 'stg_moves')
        format: csv
        rows: |
          origin_id,destination_id,year,migrants,is_margin
          a,b,2020,5,false
      - input: ref('popduck', 'flows')
        format: csv
        rows: |
          flow,territory_id,year,scope
          emigration,a,2020,internal
          immigration,b,2020,external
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
        measure,territory_id,value
        immigration,b,5

  - name: an_own_count_comes_before_the_sum_of_the_parts
    model: dated_counts
    description: >-
      The census did not count the region, which takes its towns' rows. The survey did. Where two sources
      count a territory on one day, the first by name is the default.
    given:
      - input: ref('popduck', 'stg_population')
        format: csv
        rows: |
          source,territory_id,reference_date,population,is_margin
          census,a,2021-11-01,40,false
          census,b,2021-11-01,60,false
          survey,a,2021-11-01,41,false
          survey,b,2021-11-01,61,false
          survey,region,2021-11-01,103,false
      - *lineage
      - input: ref('popduck', 'unit_counts')
        format: csv
        rows: |
          territory_id,year,units
          a,2021,1
          b,2021,1
          region,2021,2
    expect:
      format: csv
      rows: |
        source,territory_id,counted_id,population,is_default
        census,a,a,40,true
        census,b,b,60,true
        census,region,a,40,true
        census,region,b,60,true
        survey,a,a,41,false
        survey,b,b,61,false
        survey,region,region,103,false
