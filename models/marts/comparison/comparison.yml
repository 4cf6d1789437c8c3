models:
  - name: series_catalogue
    description: >-
      One row per series and scenario: the observations, each of the study's projections and each published
      one. Any two can be compared.
    data_tests:
      - has_key: {arguments: {columns: [series, scenario]}}
    columns:
      - name: series
        data_type: varchar
        description: "`observed`, or a projection's name. Tables of projections call it `projection`."
      - name: scenario
        data_type: varchar
        description: The scenario's name; `observed` in the observed series.
      - name: series_key
        data_type: varchar
        description: The series, a slash and the scenario, for BI tools that join on one column only.
      - name: kind
        data_type: varchar
        description: "`observed`, `projected` by this study, or `published` by someone else."
      - name: first_year
        data_type: integer
        description: The first 1 January with a population.
      - name: last_year
        data_type: integer
        description: The last 1 January with a population.
      - name: has_ages
        data_type: boolean
        description: Whether any of its populations is by age, so that it has pyramids.
      - name: territories
        data_type: integer
        description: How many territories and zones it has.
      - name: preference
        data_type: integer
        description: >-
          1 for the series that macros and the report take by default: the study's projection with the latest
          base, and then the most territories.

  - name: published_population
    description: >-
      One row per published projection, scenario, territory, year, sex and age group, in the publisher's own
      territories and groups.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year, sex, age]}}
    columns:
      - &projection
        name: projection
        data_type: varchar
        description: The published projection's name in the study's data.
      - &scenario
        name: scenario
        data_type: varchar
        description: The publisher's scenario.
      - &territory_id
        name: territory_id
        data_type: varchar
        description: The territory or zone; see `territories`.
      - &level
        name: level
        data_type: varchar
        description: The territory's level, or the kind of zone. Filter on it so as not to count people twice.
      - &year
        name: year
        data_type: integer
        description: "The year: stocks are at its 1 January, and flows happen during it."
      - &sex
        name: sex
        data_type: varchar
        description: "`male` or `female`; null for both together."
      - name: age
        data_type: varchar
        description: The age group, such as 7, 5-9 or 85+; null for all ages.
      - name: age_from
        data_type: integer
        description: The first age of the group.
      - name: age_to
        data_type: integer
        description: The last age of the group; null if it is open.
      - name: population
        data_type: double
        description: People on 1 January.
      - &series_key
        name: series_key
        data_type: varchar
        description: The series and scenario, as in `municipal/medium`. It joins to `series_catalogue`.

  - name: published_components
    description: >-
      One row per published projection, scenario, territory, year and sex, summed over ages. A component is
      either by sex or in the row with no sex, never both, so the rows of a year can be added.
    data_tests:
      - has_key: {arguments: {columns: [projection, scenario, territory_id, year, sex]}}
    columns:
      - *projection
      - *scenario
      - *territory_id
      - *level
      - *year
      - *sex
      - name: births
        data_type: double
        description: Live births.
      - name: deaths
        data_type: double
        description: Deaths.
      - name: immigrants
        data_type: double
        description: Arrivals.
      - name: emigrants
        data_type: double
        description: Departures.
      - name: net_migration
        data_type: double
        description: As published, or else arrivals less departures.
      - *series_key
