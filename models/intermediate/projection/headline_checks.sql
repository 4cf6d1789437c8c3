-- The targets that no constraint records: those of hypotheses, an ancestor's rates, and a life expectancy for
-- both sexes.
with projections as (
    select * from {{ ref('popduck', 'stg_projections') }}
    where projects = 'cohorts'
),

hypotheses as (
    select
        *,
        regexp_matches(settings, 'change|factor|share|converge|constant|replacement|zero') as has_changes
    from {{ ref('popduck', 'stg_hypotheses') }}
),

-- A hypothesis is for each control area, or else for the whole. Numbers of migrants are always for the whole.
wholes as (
    select distinct
        projection,
        members.root_id,
        if(projections.control is null, members.root_id, members.area_id) as area_id
    from {{ ref('popduck', 'projection_territories') }} as members
    inner join projections using (projection)
    qualify count(distinct members.root_id) over (partition by projection) = 1
),

stated as (
    select distinct
        hypotheses.projection,
        hypotheses.scenario,
        hypotheses.component,
        if(hypotheses.component = 'migration', wholes.root_id, wholes.area_id) as territory_id,
        points.key::integer + if(points.key like '+%', projections.base_year, 0) as year,
        paths.key as measure,
        points.value::double as asked,
        false as is_inside
    from hypotheses
    inner join projections using (projection)
    inner join wholes using (projection)
    cross join json_each(hypotheses.settings) as paths
    cross join json_each(if(paths.type = 'OBJECT', paths.value, '{}')) as points
),

given as (
    select distinct
        sources.projection,
        sources.scenario,
        sources.component,
        levels.territory_id,
        levels.year,
        concat_ws('_', levels.measure, if(levels.component = 'mortality', levels.sex, null)) as measure,
        levels.value as asked,
        sources.is_inside
    from {{ ref('popduck', 'assumed_choices') }} as sources
    inner join {{ ref('popduck', 'stg_assumed_levels') }} as levels
        on sources.item = levels.measure and sources.label = levels.scenario
            and sources.given_for_id = levels.territory_id
    inner join hypotheses
        on sources.projection = hypotheses.projection and sources.scenario = hypotheses.scenario
            and sources.component = hypotheses.component
    where sources.component != 'migration' and levels.subgroup is null
        and (not sources.is_own or (levels.measure = 'life_expectancy' and levels.sex is null))
        and not contains(hypotheses.settings, levels.measure)
),

wanted as (
    select * from stated
    union all by name
    select * from given
),

-- Where a scenario changes the rates after meeting a target, the target is no longer what is asked.
targets as (
    select wanted.* from wanted
    inner join hypotheses using (projection, scenario, component)
    inner join projections using (projection)
    inner join {{ ref('popduck', 'stg_scenarios') }} as pairs using (projection, scenario, component)
    -- A projection that is the control, in the same scenario, has met and checked the target itself.
    anti join projections as above
        on projections.control = above.projection and wanted.scenario = pairs.parent_scenario
            and not wanted.is_inside
    where not hypotheses.has_changes
),

-- Those who come for new homes, extra migrants and special populations are on top of a target.
figures as (
    select
        projection,
        scenario,
        territory_id,
        year,
        max(total_fertility) as total_fertility,
        max(mean_age_at_birth) as mean_age_at_birth,
        avg(life_expectancy) as life_expectancy,
        max(runs.life_expectancy) filter (sex = 'male') as life_expectancy_male,
        max(runs.life_expectancy) filter (sex = 'female') as life_expectancy_female,
    {%- for measure, side in [('immigrants', 'arrivals'), ('emigrants', 'departures')] %}
        sum(list_sum([
            list_sum(flow['{{ side }}']) for flow in flows
            if flow['scope'] not in ('housing', 'extra', 'special')
            and (flow['scope'] != 'internal' or projections.internal_migration = 'none')
            ])) as {{ measure }}{{ ',' if not loop.last }}
    {%- endfor %}
    from {{ ref('popduck', 'runs') }} as runs
    inner join projections using (projection)
    semi join targets using (projection, scenario, territory_id, year)
    group by all
)

select
    targets.* exclude (component, is_inside),
    applied.applied
from targets
inner join (
    unpivot figures on columns(* exclude (projection, scenario, territory_id, year))
    into name measure value applied
) as applied using (projection, scenario, territory_id, year, measure)
