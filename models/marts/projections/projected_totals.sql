select
    series as projection,
    scenario,
    territory_id,
    level,
    year,
    population,
    series || '/' || scenario as series_key
from {{ ref('popduck', 'projected_figures') }}
