-- An item is an assumed table, or a measure of assumed_levels, which is a target. Each bears on one flow.
with given as (
    select distinct
        component,
        item,
        item as flow,
        scenario as label,
        territory_id as given_for_id,
        false as is_target
    from {{ ref('popduck', 'assumed_schedules') }}
    union all
    select distinct
        component,
        measure as item,
        flow,
        scenario as label,
        territory_id as given_for_id,
        true as is_target
    from {{ ref('popduck', 'stg_assumed_levels') }}
),

-- A territory can use what was given for itself or an ancestor, under any label that its scenario falls back
-- on. The nearer label comes first, and then the nearer territory.
candidates as (
    select
        scenarios.projection,
        scenarios.scenario,
        members.territory_id,
        given.*,
        lineage.depth = 0 as is_own,
        (list_position(scenarios.labels, given.label), lineage.depth) as distance
    from {{ ref('popduck', 'stg_scenarios') }} as scenarios
    inner join {{ ref('popduck', 'stg_projections') }} as projections
        on scenarios.projection = projections.projection
    inner join {{ ref('popduck', 'stg_builders') }} as builders
        on scenarios.projection = builders.projection and scenarios.component = builders.component
    inner join {{ ref('popduck', 'projection_territories') }} as members
        on scenarios.projection = members.projection
    inner join {{ ref('popduck', 'lineage') }} as lineage on members.territory_id = lineage.territory_id
    inner join given
        on scenarios.component = given.component and lineage.ancestor_id = given.given_for_id
            and list_contains(scenarios.labels, given.label)
    where projections.projects = 'cohorts' and not lineage.is_zone
        and case
            when given.flow = 'transitions' then projections.subgroups
            -- An ancestor's migrants reach a controlled territory through the control.
            when given.component = 'migration' and lineage.depth > 0
                then projections.control is null or builders.from_parent
            else true
        end
),

nearest as (
    select * from candidates
    qualify distance = min(distance) over (partition by projection, scenario, territory_id, item)
),

-- A balance and gross flows say the same thing twice, so the nearer of the two is taken.
compared as (
    select
        *,
        min(distance) filter (flow = 'net_migration') over territory as net_distance,
        min(distance) filter (flow in ('immigration', 'emigration')) over territory as gross_distance
    from nearest
    window territory as (partition by projection, scenario, territory_id)
),

-- A target does not change a table that was given for a more particular scenario or territory.
in_force as (
    select * exclude (distance, net_distance, gross_distance) from compared
    where not coalesce(flow = 'net_migration' and gross_distance < net_distance, false)
        and not coalesce(is_target and component = 'migration' and net_distance < gross_distance, false)
    qualify not is_target or coalesce(
            distance <= min(distance) filter (not is_target)
                over (partition by projection, scenario, territory_id, flow),
            true
        )
)

select
    in_force.*,
    coalesce(if(in_force.flow = 'net_migration', shares.population_share, shares.share), 1) as share
from in_force
left join {{ ref('popduck', 'migration_shares') }} as shares
    on in_force.projection = shares.projection and in_force.territory_id = shares.territory_id
        and in_force.given_for_id = shares.ancestor_id
        and if(in_force.flow = 'net_migration', 'immigration', in_force.flow) = shares.flow
