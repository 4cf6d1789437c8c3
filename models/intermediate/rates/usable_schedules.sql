with known as (
    select
        projections.projection,
        schedules.*,
        list_contains(projections.excluded_years, schedules.year)
        or (schedules.component = 'mortality' and list_contains(projections.shock_years, schedules.year))
            as is_set_aside
    from {{ ref('popduck', 'stg_projections') }} as projections
    -- Rates worked out from the base year's events would need the population of the year after.
    inner join {{ ref('popduck', 'schedules') }} as schedules
        on schedules.year + (schedules.events is not null)::int <= projections.base_year
    where projections.projects != 'shares'
    union all by name
    select
        *,
        false as is_set_aside
    from {{ ref('popduck', 'implied_schedules') }}
)

select
    * exclude (is_set_aside),
    max(year) over series - year as years_back
from known
window series as (partition by projection, component, territory_id)
qualify not is_set_aside or bool_and(is_set_aside) over series
