{{ config(materialized='popduck_view') }}

select
    projection,
    scenario,
    territory_id,
    level,
    year,
    sex,
    births,
    deaths,
    immigrants,
    emigrants,
    net_migration
from {{ ref('popduck', 'published_flows') }}
