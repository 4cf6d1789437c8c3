{{ config(materialized='popduck_table') }}

with projections as (
    select * from {{ ref('popduck', 'stg_projections') }}
),

-- Each figure once, with the part of its territory that the projection has.
chosen as (
    select
        projection,
        scenario,
        given_for_id,
        item,
        flow,
        label,
        bool_or(is_own) as is_own,
        bool_or(status = 'left to the control') as is_left_to_control,
        sum(share) as share
    from {{ ref('popduck', 'assumed_choices') }}
    where component = 'migration' and flow != 'transitions'
    group by all
),

tables as (
    select
        chosen.*,
        replace(replace(chosen.item, 'immigration', 'immigrants'), 'emigration', 'emigrants') as measure,
        unnest(range(given.year, least(given.until, projections.horizon)))::integer as year,
        given.sex,
        given.subgroup,
        nullif(nullif(given.scope, 'all'), 'net') as scope,
        list_sum(given.by_age) as value
    from chosen
    inner join projections using (projection)
    inner join {{ ref('popduck', 'assumed_schedules') }} as given
        on chosen.item = given.item and chosen.label = given.scenario
            and chosen.given_for_id = given.territory_id
    where given.unit = 'count'
        and (chosen.is_left_to_control or (chosen.item = 'net_migration' and not given.has_age))
),

targets as (
    select
        chosen.*,
        levels.measure,
        levels.year,
        levels.sex,
        levels.subgroup,
        levels.value,
        levels.this_year_only
    from chosen
    inner join {{ ref('popduck', 'stg_assumed_levels') }} as levels
        on chosen.item = levels.measure and chosen.label = levels.scenario
            and chosen.given_for_id = levels.territory_id
    where chosen.flow = 'people' or chosen.is_left_to_control
),

registered as (
    select
        latest.* exclude (territory_id, total),
        scenarios.scenario,
        latest.territory_id as given_for_id,
        latest.total as value,
        'registered' as flow,
        1 as share,
        bool_or(members.territory_id = latest.territory_id) as is_own,
        bool_or(projections.control is not null and lineage.depth >= greatest(areas.depth, 1))
            as is_left_to_control
    from {{ ref('popduck', 'latest_events') }} as latest
    inner join projections using (projection)
    inner join {{ ref('popduck', 'stg_scenarios') }} as scenarios
        on latest.projection = scenarios.projection and scenarios.component = 'migration'
    inner join {{ ref('popduck', 'lineage') }} as lineage on latest.territory_id = lineage.ancestor_id
    inner join {{ ref('popduck', 'projection_territories') }} as members
        on latest.projection = members.projection and lineage.territory_id = members.territory_id
    inner join {{ ref('popduck', 'lineage') }} as areas
        on members.territory_id = areas.territory_id and members.area_id = areas.ancestor_id
    group by all
),

totals as (
    select * from tables
    union all by name
    select * from targets
    union all by name
    select * from registered
)

select
    totals.* exclude (item, label, is_own),
    if(totals.is_own, -1, tiers.tier) as tier
from totals
inner join {{ ref('popduck', 'tiers') }} as tiers on totals.given_for_id = tiers.territory_id
where totals.value is not null
