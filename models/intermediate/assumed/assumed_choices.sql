{{ config(materialized='popduck_table') }}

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
reaching as (
    select
        scenarios.projection,
        scenarios.scenario,
        members.territory_id,
        given.*,
        lineage.depth = 0 as is_own,
        lineage.depth < greatest(areas.depth, 1) as is_inside,
        -- The migrants of a control area reach its territories through the control.
        given.component = 'migration' and given.flow != 'transitions' and projections.control is not null
        and not is_inside and (given.flow = 'people' or not builders.from_parent) as is_left_to_control,
        projections.control,
        scenarios.parent_scenario,
        (list_position(scenarios.labels, given.label), lineage.depth) as distance
    from {{ ref('popduck', 'stg_scenarios') }} as scenarios
    inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
    inner join {{ ref('popduck', 'stg_builders') }} as builders using (projection, component)
    inner join {{ ref('popduck', 'projection_territories') }} as members using (projection)
    inner join {{ ref('popduck', 'lineage') }} as lineage on members.territory_id = lineage.territory_id
    inner join {{ ref('popduck', 'lineage') }} as areas
        on members.territory_id = areas.territory_id and members.area_id = areas.ancestor_id
    inner join given
        on scenarios.component = given.component and lineage.ancestor_id = given.given_for_id
            and list_contains(scenarios.labels, given.label)
    where projections.projects = 'cohorts' and not lineage.is_zone
        and (given.flow != 'transitions' or projections.subgroups)
),

candidates as (
    select * from reaching
    where not is_left_to_control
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
    select * exclude (net_distance, gross_distance) from compared
    where not coalesce(flow = 'net_migration' and gross_distance < net_distance, false)
        and not coalesce(
            flow in ('immigration', 'emigration') and is_target and net_distance < gross_distance,
            false
        )
    qualify not is_target or coalesce(
            distance <= min(distance) filter (not is_target)
                over (partition by projection, scenario, territory_id, flow),
            true
        )
),

beyond as (
    select * from reaching
    where is_left_to_control
    qualify distance[1] = min(distance[1]) over (partition by projection, scenario, given_for_id, item)
),

-- A figure that the control's own projection was given is met and checked there.
left_to_control as (
    select beyond.* from beyond
    anti join in_force as above
        on beyond.control = above.projection and beyond.parent_scenario = above.scenario
            and beyond.item = above.item and beyond.label = above.label
            and beyond.given_for_id = above.given_for_id
),

-- A territory with a figure of its own still counts toward that of its ancestor.
overridden as (
    select candidates.* from candidates
    inner join in_force using (projection, scenario, territory_id, item)
    where candidates.distance > in_force.distance and candidates.label = in_force.label
),

choices as (
    select
        *,
        'applied' as status
    from in_force
    union all by name
    select
        *,
        'left to the control' as status
    from left_to_control
    union all by name
    select
        *,
        'overridden' as status
    from overridden
)

select
    choices.* exclude (distance, is_left_to_control, control, parent_scenario),
    coalesce(if(choices.flow = shares.flow, shares.share, shares.population_share), 1) as share
from choices
left join {{ ref('popduck', 'migration_shares') }} as shares
    on choices.projection = shares.projection and choices.territory_id = shares.territory_id
        and choices.given_for_id = shares.ancestor_id
        and if(choices.flow in ('net_migration', 'people'), 'immigration', choices.flow) = shares.flow
