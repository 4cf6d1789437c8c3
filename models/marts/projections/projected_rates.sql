select
    projection,
    scenario,
    territory_id,
    level,
    year,
    sex,
    unnest(range(len(mortality)))::integer as cohort_age,
    subgroup,
    unnest(mortality) as death_probability,
    unnest(fertility) as fertility_rate,
    projection || '/' || scenario as series_key
from {{ ref('popduck', 'runs') }}
where mortality is not null
