{{ config(materialized='popduck_view') }}

select
    series,
    scenario,
    territory_id,
    level,
    year(reference_date)::integer as year,
    reference_date,
    population
from {{ ref('popduck', 'whole_totals') }}
