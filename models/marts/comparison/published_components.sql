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
    net_migration,
    projection || '/' || scenario as series_key
from {{ ref('popduck', 'published_flows') }}
