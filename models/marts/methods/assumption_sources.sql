with territories as (
    select
        scenarios.projection,
        scenarios.scenario,
        members.territory_id,
        members.area_id,
        scenarios.component,
        case when scenarios.component = 'migration' then methods.migration else builders.name end as builder,
        builders.is_flat,
        scenarios.component = 'migration' and projections.migration_reverts as reverts,
        coalesce(builders.calibrates != 'none', true) as is_calibrated,
        builders.from_parent
        and projections.parent in (
            select own.projection from {{ ref('popduck', 'stg_projections') }} as own
        ) as takes_parents
    from {{ ref('popduck', 'stg_scenarios') }} as scenarios
    inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
    inner join {{ ref('popduck', 'stg_builders') }} as builders using (projection, component)
    inner join {{ ref('popduck', 'migration_methods') }} as methods using (projection)
    inner join {{ ref('popduck', 'projection_territories') }} as members using (projection)
),

assumed as (
    select
        projection,
        scenario,
        territory_id,
        component,
        min(given_for_id) filter (not is_target) as assumed_table_id,
        min(given_for_id) filter (is_target) as assumed_levels_id
    from {{ ref('popduck', 'assumed_sources') }}
    -- Changes of subgroup are filed under migration, but move nobody.
    where flow != 'transitions'
    group by all
),

calibrations as (
    select
        projection,
        territory_id,
        component,
        min(registered_in_id) as registered_in_id,
        avg(area_factor * differential) as factor
    from {{ ref('popduck', 'calibrations') }}
    where year is null
    group by all
)

select
    projection,
    scenario,
    territory_id,
    component,
    territories.builder,
    case
        when territories.takes_parents then territories.area_id
        when component = 'migration' or territories.is_flat then territory_id
        else sources.rates_from_id
    end as rates_from_id,
    sources.last_year as rates_last_year,
    case when territories.is_calibrated then calibrations.registered_in_id end as calibrated_to_id,
    case when territories.is_calibrated then calibrations.factor end as calibration_factor,
    assumed.assumed_table_id,
    assumed.assumed_levels_id,
    territories.reverts and assumed.territory_id is null as migration_reverts
from territories
left join {{ ref('popduck', 'rate_sources') }} as sources using (projection, territory_id, component)
left join calibrations using (projection, territory_id, component)
left join assumed using (projection, scenario, territory_id, component)
order by projection, scenario, territory_id, component
