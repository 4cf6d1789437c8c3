exposures:
  - name: report
    label: The HTML report
    type: dashboard
    description: Written by `popduck report`.
    owner: {name: popduck}
    depends_on:
      - ref('assumption_sources')
      - ref('data_quality')
      - ref('indicator_catalogue')
      - ref('indicators')
      - ref('projection_error_summary')
      - ref('projection_intervals')
      - ref('projections')
      - ref('pyramids')
      - ref('rounded_totals')
      - ref('school_age_population')
      - ref('series_catalogue')
      - ref('territories')
      - ref('territory_ancestors')

  - name: export
    label: Workbooks, CSV and Parquet
    type: application
    description: Written by `popduck export`.
    owner: {name: popduck}
    depends_on:
      - ref('data_quality')
      - ref('indicators')
      - ref('observed_components')
      - ref('projected_components')
      - ref('projection_intervals')
      - ref('publishable_stocks')
      - ref('rounded_totals')
      - ref('territories')

  - name: bi_star
    label: The star for BI tools
    type: dashboard
    description: Facts keyed by territory, series and year, and their dimensions. See docs/bi.md.
    owner: {name: popduck}
    depends_on:
      - ref('indicator_catalogue')
      - ref('indicator_values')
      - ref('indicators')
      - ref('projected_components')
      - ref('projected_population')
      - ref('projected_totals')
      - ref('projections')
      - ref('pyramids')
      - ref('series_catalogue')
      - ref('territories')
      - ref('territory_ancestors')
