{{ config(description='The population must change by its births, deaths, migration and adjustment.') }}

select
    projection,
    scenario,
    territory_id,
    year,
    sex,
    subgroup,
    population + births - deaths + net_migration + transitions + adjustment - population_end as gap
from {{ ref('popduck', 'runs') }}
inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
where sex is not null and year < projections.horizon
    and not coalesce(abs(gap) <= 1e-6 + 1e-9 * (population + population_end), false)
