exposures:
  - name: report
    label: The HTML report
    type: dashboard
    description: Written by `popduck report`.
    owner: {name: popduck}
    depends_on:
      - ref('popduck', 'assumption_sources')
      - ref('popduck', 'data_quality')
      - ref('popduck', 'derived_projections')
      - ref('popduck', 'indicator_catalogue')
      - ref('popduck', 'indicators')
      - ref('popduck', 'projected_dwellings')
      - ref('popduck', 'projected_households')
      - ref('popduck', 'school_places')
      - ref('popduck', 'projection_age_intervals')
      - ref('popduck', 'projection_error_summary')
      - ref('popduck', 'projection_errors')
      - ref('popduck', 'projection_intervals')
      - ref('popduck', 'projection_quantiles')
      - ref('popduck', 'projections')
      - ref('popduck', 'pyramids')
      - ref('popduck', 'editions')
      - ref('popduck', 'revisions')
      - ref('popduck', 'rounded_totals')
      - ref('popduck', 'school_age_population')
      - ref('popduck', 'series_catalogue')
      - ref('popduck', 'territories')
      - ref('popduck', 'territory_ancestors')
      - ref('popduck', 'territory_boundaries')

  - name: export
    label: Workbooks, CSV and Parquet
    type: application
    description: Written by `popduck export`.
    owner: {name: popduck}
    depends_on:
      - ref('popduck', 'data_quality')
      - ref('popduck', 'indicators')
      - ref('popduck', 'observed_components')
      - ref('popduck', 'projected_components')
      - ref('popduck', 'projected_dwellings')
      - ref('popduck', 'projected_households')
      - ref('popduck', 'projected_rolls')
      - ref('popduck', 'projection_intervals')
      - ref('popduck', 'publishable_stocks')
      - ref('popduck', 'rounded_totals')
      - ref('popduck', 'school_places')
      - ref('popduck', 'territories')

  - name: bi_star
    label: The star for BI tools
    type: dashboard
    description: Facts keyed by territory, series and year, and their dimensions. See docs/bi.md.
    owner: {name: popduck}
    depends_on:
      - ref('popduck', 'indicator_catalogue')
      - ref('popduck', 'indicator_values')
      - ref('popduck', 'indicators')
      - ref('popduck', 'population_facts')
      - ref('popduck', 'projected_components')
      - ref('popduck', 'projected_population')
      - ref('popduck', 'projected_totals')
      - ref('popduck', 'projections')
      - ref('popduck', 'pyramids')
      - ref('popduck', 'series_catalogue')
      - ref('popduck', 'territories')
      - ref('popduck', 'territory_ancestors')
      - ref('popduck', 'territory_boundaries')
