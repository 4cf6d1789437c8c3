{{ config(materialized='popduck_table') }}

-- From its first year, a scenario's own series replaces the one for all scenarios.
with given as (
    select
        sources.projection,
        sources.scenario,
        sources.territory_id,
        own.year,
        own.dwellings
    from {{ ref('popduck', 'stg_plan_sources') }} as sources
    inner join {{ ref('popduck', 'stg_dwellings') }} as own
        on sources.territory_id = own.territory_id and (own.scenario is null or sources.label = own.scenario)
    where sources.input_table = 'dwellings'
    window series as (partition by sources.projection, sources.scenario, sources.territory_id)
    qualify own.scenario is not null
        or own.year < coalesce(min(own.year) filter (own.scenario is not null) over series, 9999)
),

spans as (
    select
        * rename (year as first_year),
        lead(given.year, 1, given.year + 1) over series - given.year as span,
        lead(dwellings, 1, dwellings) over series - dwellings as built
    from given
    window series as (partition by projection, scenario, territory_id order by given.year)
),

-- The stock runs in a straight line between the years given, and is unknown after the last.
filled as (
    select
        spans.projection,
        spans.scenario,
        spans.territory_id,
        (spans.first_year + steps.step)::integer as year,
        steps.step = 0 as is_given,
        spans.dwellings + spans.built * steps.step / spans.span as dwellings
    from spans
    cross join range(spans.span) as steps (step)
),

years as (
    select
        sizes.*,
        projections.base_year,
        projections.housing_led and not scenarios.is_zero as is_led,
        unnest(range(projections.base_year, projections.horizon + 1))::integer as year
    from {{ ref('popduck', 'household_sizes') }} as sizes
    inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
    inner join {{ ref('popduck', 'stg_scenarios') }} as scenarios using (projection, scenario)
    where scenarios.component = 'migration' and sizes.territory_id in (select given.territory_id from given)
),

-- With no stock given for the base year, it follows from the territory's own people per dwelling.
based as (
    select
        *,
        coalesce(
            max(dwellings) filter (year = base_year) over (partition by projection, scenario, territory_id),
            if(dwellings_from_id = territory_id, people / persons_per_dwelling, null)
        ) as base_dwellings
    from years
    left join filled using (projection, scenario, territory_id, year)
),

-- Households per dwelling stay as in the base. With no households, people per dwelling go on changing as
-- in the area, by a tenth less each year: 0.9 + 0.81 + ... is 9 * (1 - 0.9 ^ years).
occupied as (
    select
        *,
        if(households > 0, households, people * exp(area_change * 9 * (1 - pow(0.9, year - base_year))))
        / nullif(base_dwellings, 0) as occupancy
    from based
)

select
    projection,
    scenario,
    territory_id,
    year,
    dwellings,
    is_given,
    base_dwellings,
    coalesce(households > 0, false) as by_households,
    occupancy,
    coalesce(is_led and dwellings is not null and occupancy > 0, false) as steers
from occupied
