select
    series,
    scenario,
    territory_id,
    level,
    year(reference_date)::integer as year,
    reference_date,
    sex,
    unnest(range(len(ages)))::integer as age,
    unnest(ages) as population,
    series || '/' || scenario as series_key
from {{ ref('popduck', 'whole_ages') }}
