with available as (
    select distinct
        component,
        item,
        scenario,
        territory_id,
        false as is_target
    from {{ ref('assumed_schedules') }}
    union all
    select distinct
        case
            when measure = 'life_expectancy' then 'mortality'
            when measure in ('immigrants', 'emigrants') then 'migration'
            else 'fertility'
        end as component,
        measure as item,
        scenario,
        territory_id,
        true as is_target
    from {{ source('input', 'assumed_levels') }}
),

nearest as (
    select
        scenarios.projection,
        scenarios.scenario,
        members.territory_id,
        available.component,
        available.item,
        available.is_target,
        available.scenario as label,
        available.territory_id as holder_id,
        (list_position(scenarios.labels, available.scenario), lineage.depth) as distance
    from {{ source('input', 'scenarios') }} as scenarios
    inner join {{ source('input', 'projections') }} as projections
        on scenarios.projection = projections.projection
    inner join {{ ref('projection_territories') }} as members on scenarios.projection = members.projection
    inner join {{ ref('lineage') }} as lineage on members.territory_id = lineage.territory_id
    inner join available
        on scenarios.component = available.component
            and lineage.ancestor_id = available.territory_id
            and list_contains(scenarios.labels, available.scenario)
    where projections.method = 'components' and not lineage.is_zone
        -- An ancestor's migration reaches a controlled territory through the control.
        and not (
            available.component = 'migration' and lineage.depth > 0 and projections.control is not null
            and projections.migration != 'idescat' and available.item != 'transitions'
        )
        and (available.item != 'transitions' or projections.subgroups)
    qualify distance = min(distance) over (
            partition by scenarios.projection, scenarios.scenario, members.territory_id, available.item
        )
)

-- A target does not bend a table that was given for a more particular scenario or territory.
select * exclude (distance)
from nearest
qualify not is_target or coalesce(
        distance <= min(distance) filter (not is_target) over (
            partition by
                projection, scenario, territory_id, component, item in ('emigration', 'emigrants')
        ),
        true
    )
