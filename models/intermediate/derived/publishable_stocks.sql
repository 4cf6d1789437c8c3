select
    projection as series,
    scenario,
    territory_id,
    level,
    make_date(year, 1, 1) as reference_date,
    sex,
    subgroup,
    population,
    ages
from {{ ref('popduck', 'runs') }}
union all by name
select
    estimate as series,
    'estimated' as scenario,
    territory_id,
    level,
    reference_date,
    sex,
    population,
    ages
from {{ ref('popduck', 'estimate_runs') }}
where is_current
