select
    estimate,
    territory_id,
    level,
    reference_date,
    sex,
    (generate_subscripts(ages, 1) - 1)::int as age,
    unnest(ages) as population,
    basis,
    is_provisional
from {{ ref('popduck', 'estimate_runs') }}
where is_current
