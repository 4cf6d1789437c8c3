select
    projection,
    scenario,
    territory_id,
    level,
    year,
    sex,
    unnest(range(len(ages)))::integer as age,
    subgroup,
    unnest(ages) as population,
    projection || '/' || scenario as series_key
from {{ ref('popduck', 'runs') }}
