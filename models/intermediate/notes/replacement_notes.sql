with replaced as (
    select
        sources.projection,
        sources.scenario,
        sources.territory_id,
        coalesce(min(schedules.year), 0) as first_year,
        list_sort(list(distinct if(sources.is_target, 'assumed_levels', 'assumed_' || sources.item)))
            as given_in,
        count(distinct sources.flow) = 1 and min(sources.flow) != 'net_migration' as is_one_way
    from {{ ref('popduck', 'assumed_sources') }} as sources
    left join {{ ref('popduck', 'assumed_schedules') }} as schedules
        on sources.item = schedules.item and sources.label = schedules.scenario
            and sources.given_for_id = schedules.territory_id
    where sources.flow in ('immigration', 'emigration', 'net_migration')
    group by all
    having not coalesce(bool_and(schedules.this_year_only), false)
),

baselines as (
    select
        projection,
        territory_id,
        avg(past.net_migration) as migrants
    from {{ ref('popduck', 'past_migration') }} as past
    inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
    where projections.base_year - past.year <= 10
    group by all
),

assumed as (
    select
        projection,
        scenario,
        territory_id,
        replaced.given_in,
        replaced.is_one_way,
        runs.year,
        min(runs.year) over (partition by projection, scenario, territory_id) as first_year,
        sum(runs.net_migration - runs.housing_migration) as migrants,
        sum(runs.population) as population
    from {{ ref('popduck', 'runs') }} as runs
    inner join replaced using (projection, scenario, territory_id)
    where runs.year >= replaced.first_year and runs.net_migration is not null
    group by projection, scenario, territory_id, replaced.given_in, replaced.is_one_way, runs.year
),

compared as (
    select
        assumed.*,
        baselines.migrants as baseline,
        assumed.is_one_way and methods.migration = 'residual' as loses_other_way,
        abs(assumed.migrants - baseline) > greatest(0.005 * assumed.population, abs(baseline) / 2) as is_far
    from assumed
    inner join {{ ref('popduck', 'migration_methods') }} as methods using (projection)
    left join baselines using (projection, territory_id)
)

select
    'migration_replaced' || if(loses_other_way, '-one_way', '') || if(baseline is null, '-no_past', '')
        as wording,
    projection,
    scenario,
    territory_id,
    year,
    json_object('tables', given_in, 'first_year', first_year, 'migrants', migrants, 'baseline', baseline)
        as figures
from compared
where is_far or loses_other_way
qualify row_number() over (
        partition by projection, scenario, territory_id order by round(abs(migrants - baseline)) desc, year
    ) = 1
