{{ config(materialized='popduck_view') }}

select
    projection,
    scenario,
    trajectory,
    territory_id,
    level,
    year,
    population,
    aged_0_14,
    aged_5_14,
    aged_15_64,
    aged_65_plus,
    aged_85_plus,
    births,
    deaths,
    net_migration,
    child_dependency_15_64,
    old_age_dependency_15_64,
    total_dependency_15_64,
    ageing_index_0_14,
    projection || '/' || scenario as series_key
from {{ ref('popduck', 'drawn_figures') }}
