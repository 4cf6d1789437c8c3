{{ config(materialized='popduck_table') }}

select
    territory_id,
    name,
    level,
    parent_id,
    area_km2,
    partial,
    is_zone,
    nullif(first_year, 9999) as first_year,
    last_year
from {{ ref('popduck', 'places') }}
order by territory_id
