with takers as (
    select
        scenarios.projection,
        scenarios.scenario,
        members.territory_id,
        members.area_id,
        scenarios.component,
        case scenarios.component
            when 'fertility' then projections.fertility
            when 'mortality' then projections.mortality
            else methods.migration
        end as builder,
        projections.parent in (select own.projection from {{ source('input', 'projections') }} as own)
            as has_projected_parent
    from {{ source('input', 'scenarios') }} as scenarios
    inner join {{ source('input', 'projections') }} as projections using (projection)
    inner join {{ ref('migration_methods') }} as methods using (projection)
    inner join {{ ref('projection_territories') }} as members using (projection)
),

assumed as (
    select
        projection,
        scenario,
        territory_id,
        component,
        min(holder_id) filter (not is_target) as assumed_table_id,
        min(holder_id) filter (is_target) as assumed_levels_id
    from {{ ref('assumed_sources') }}
    group by all
),

calibrations as (
    select
        projection,
        territory_id,
        component,
        min(registered_in_id) as registered_in_id,
        avg(area_factor * differential) as factor
    from {{ ref('calibrations') }}
    where year is null
    group by all
)

select
    projection,
    scenario,
    territory_id,
    component,
    takers.builder,
    case
        when takers.builder = 'idescat' and takers.has_projected_parent then takers.area_id
        when
            component = 'migration' or (component = 'fertility' and takers.builder = 'ieex')
            then territory_id
        else sources.holder_id
    end as rates_from_id,
    sources.last_year as rates_last_year,
    if(takers.builder in ('idescat', 'ieex'), null, calibrations.registered_in_id) as calibrated_to_id,
    if(takers.builder in ('idescat', 'ieex'), null, calibrations.factor) as calibration_factor,
    assumed.assumed_table_id,
    assumed.assumed_levels_id
from takers
left join {{ ref('rate_sources') }} as sources using (projection, territory_id, component)
left join calibrations using (projection, territory_id, component)
left join assumed using (projection, scenario, territory_id, component)
order by projection, scenario, territory_id, component
