select
    series,
    scenario,
    territory_id,
    level,
    year(reference_date)::integer as year,
    reference_date,
    population,
    series || '/' || scenario as series_key
from {{ ref('popduck', 'whole_totals') }}
