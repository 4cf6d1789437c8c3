{{ config(materialized='popduck_view') }}

select
    series as projection,
    scenario,
    territory_id,
    level,
    year,
    population
from {{ ref('popduck', 'projected_figures') }}
