with years as (
    select unnest(range(min(base_year), max(horizon) + 1))::integer as year
    from {{ ref('popduck', 'stg_projections') }}
),

schedules as (
    select
        given.*,
        years.year as wanted,
        coalesce(greatest(years.year - given.year, 0) / (given.next_year - given.year), 0) as moved
    from {{ ref('popduck', 'derived_schedules') }} as given
    inner join years
        on (given.is_first or given.year <= years.year) and years.year < coalesce(given.next_year, 9999)
    where given.measure = 'households'
        or given.measure in (select levels.measure from {{ ref('popduck', 'stg_assumed_levels') }} as levels)
)

select
    measure,
    territory_id as rates_from,
    scenario as rates_scenario,
    wanted as year,
    sex,
    [age[1] + moved * coalesce(age[2] - age[1], 0) for age in list_zip(rates, next_rates)] as rates
from schedules
