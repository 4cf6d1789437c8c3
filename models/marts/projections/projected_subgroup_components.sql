select
    projection,
    scenario,
    territory_id,
    level,
    year,
    sex,
    subgroup,
    population as population_start,
    births,
    deaths,
    immigrants,
    emigrants,
    net_migration,
    transitions,
    adjustment,
    population_end,
    projection || '/' || scenario as series_key
from {{ ref('popduck', 'runs') }}
where population_end is not null and subgroup is not null
