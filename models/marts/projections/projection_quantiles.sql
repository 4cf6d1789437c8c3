select
    projection,
    scenario,
    territory_id,
    level,
    year,
    measure,
    p025,
    p10,
    p50,
    p90,
    p975,
    projection || '/' || scenario as series_key
from {{ ref('popduck', 'drawn_quantiles') }}
