{{ config(materialized='popduck_table') }}

with projections as (
    select * from {{ ref('popduck', 'stg_projections') }}
    where projects != 'shares'
),

-- A given table may have been worked out from the incomplete events, so it too gives way to an earlier one.
schedules as (
    select schedules.* from {{ ref('popduck', 'schedules') }} as schedules
    left join {{ ref('popduck', 'incomplete_years') }} as incomplete using (component, territory_id, year)
    window series as (partition by schedules.component, schedules.territory_id)
    qualify incomplete.year is null or (schedules.events is null and year = min(year) over series)
),

earlier as (
    select
        projections.projection,
        schedules.*
    from projections
    inner join schedules on projections.base_year > schedules.year
),

rated as (
    select distinct
        earlier.projection,
        earlier.component,
        lineage.territory_id
    from earlier
    inner join {{ ref('popduck', 'lineage') }} as lineage on earlier.territory_id = lineage.ancestor_id
    where earlier.events is null or earlier.events > 0
),

-- A table for the base year tells of events after the base day. It serves only if there is no earlier one.
allowed as (
    select * from earlier
    union all
    select
        projections.projection,
        schedules.*
    from projections
    inner join schedules on projections.base_year = schedules.year and schedules.events is null
    anti join rated using (projection, component, territory_id)
),

known as (
    select
        own.*,
        false as is_standard,
        list_contains(projections.excluded_years, own.year)
        or (own.component = 'mortality' and list_contains(projections.shock_years, own.year)) as is_set_aside
    from allowed as own
    inner join projections on own.projection = projections.projection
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
