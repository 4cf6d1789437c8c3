models:
  - name: life_tables
    description: >
      Period life tables by single ages, one row per series, scenario, territory, year, sex and age. A view:
      filter it. A projection of over 500 territories has them only for ancestors and zones, unless it sets
      `keep_rates`.
    data_tests:
      - has_key: {arguments: {columns: [series, scenario, territory_id, year, sex, age]}}
    columns: &life_table
      - &series {name: series, data_type: varchar, description: "`observed`, or a projection's name."}
      - &scenario {name: scenario, data_type: varchar, description: The projection's scenario; otherwise `observed`.}
      - &territory {name: territory_id, data_type: varchar, description: The territory or zone.}
      - &level {name: level, data_type: varchar, description: "The territory's level, or the zone's kind."}
      - &year {name: year, data_type: integer, description: "The year of the rates, and the 1 January of any population."}
      - {name: sex, data_type: varchar, description: "`male`, `female`, or null for both together."}
      - {name: age, data_type: integer, description: The group's first age.}
      - {name: age_to, data_type: integer, description: The group's last age; null in the open group.}
      - {name: mx, data_type: double, description: "{{ doc('life_table_mx') }}"}
      - {name: ax, data_type: double, description: "{{ doc('life_table_ax') }}"}
      - {name: qx, data_type: double, description: "{{ doc('life_table_qx') }}"}
      - {name: lx, data_type: double, description: "{{ doc('life_table_lx') }}"}
      - {name: dx, data_type: double, description: "{{ doc('life_table_dx') }}"}
      - {name: person_years, data_type: double, description: "{{ doc('life_table_person_years') }}"}
      - {name: years_left, data_type: double, description: "{{ doc('life_table_years_left') }}"}
      - {name: ex, data_type: double, description: "{{ doc('life_table_ex') }}"}
      - &mortality_from
        name: mortality_from
        data_type: varchar
        description: The territory whose death rates these are. It is an ancestor where there are none of its own.

  - name: abridged_life_tables
    description: >
      `life_tables` in the groups 0, 1-4, 5-9 and so on, one row per series, scenario, territory, year, sex
      and age group. A view: filter it.
    data_tests:
      - has_key: {arguments: {columns: [series, scenario, territory_id, year, sex, age]}}
    columns: *life_table

  - name: stable_equivalents
    description: >
      Where each year's fertility and mortality would lead if they never changed and nobody migrated. One row
      per series, scenario, territory and year that has both. Rates are per person per year.
    data_tests:
      - has_key: {arguments: {columns: [series, scenario, territory_id, year]}}
    columns:
      - *series
      - *scenario
      - *territory
      - *level
      - *year
      - {name: gross_reproduction, data_type: double, description: Daughters per woman who lives through childbearing.}
      - {name: net_reproduction, data_type: double, description: Daughters per newborn girl. 1 is replacement.}
      - name: intrinsic_growth_rate
        data_type: double
        description: The growth rate that the population would settle at; null with no births.
      - {name: intrinsic_birth_rate, data_type: double, description: The crude birth rate that it would settle at.}
      - {name: intrinsic_death_rate, data_type: double, description: The crude death rate that it would settle at.}
      - {name: generation_length, data_type: double, description: Years in which it would grow by `net_reproduction`.}
      - {name: population, data_type: double, description: The actual people on 1 January.}
      - name: stable_equivalent
        data_type: double
        description: >
          The size of the stable population that would in the long run be as large as the actual one. Null
          where women are not known by age.
      - name: momentum
        data_type: double
        description: >
          The final population over today's, were fertility scaled to replacement at once. Above 1, the age
          structure alone would make it grow.
      - *mortality_from
      - name: fertility_from
        data_type: varchar
        description: The territory whose fertility this is. It is an ancestor where there is none of its own.

  - name: stable_equivalent_population
    description: >
      The stable equivalent by sex and age, to set beside the actual pyramid. One row per series, scenario,
      territory, year, sex and age. A view: filter it.
    data_tests:
      - has_key: {arguments: {columns: [series, scenario, territory_id, year, sex, age]}}
    columns:
      - *series
      - *scenario
      - *territory
      - *level
      - *year
      - {name: sex, data_type: varchar, description: "`male` or `female`."}
      - {name: age, data_type: integer, description: Age in completed years; the last is open.}
      - {name: population_share, data_type: double, description: The stable share. Both sexes together add up to 1.}
      - {name: population, data_type: double, description: That share of `stable_equivalent`.}
