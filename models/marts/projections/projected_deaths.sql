select
    projection,
    scenario,
    territory_id,
    level,
    year,
    sex,
    unnest(range(len(deaths_by_age)))::integer as age,
    unnest(deaths_by_age) as deaths,
    projection || '/' || scenario as series_key
from {{ ref('popduck', 'runs') }}
where has_rates and deaths_by_age is not null
