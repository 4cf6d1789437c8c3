{{ config(materialized='view') }}

with projections as (
    select * from {{ ref('popduck', 'stg_projections') }}
),

members as (
    select * from {{ ref('popduck', 'projection_territories') }}
),

sums as (
    select
        projection,
        scenario,
        territory_id,
        sum(unmet_departures) as unmet,
        sum(abs(adjustment)) as adjusted,
        arg_max(year, abs(adjustment)) as worst_year
    from {{ ref('popduck', 'runs') }}
    where unmet_departures > 0.001 or abs(adjustment) > 0.001
    group by all
),

capped as (
    select
        'repaired' as severity,
        'departures_capped' as kind,
        projection,
        territory_id,
        format(
            'Up to {:,.0f} assumed departures over the whole projection had nobody left to make them.',
            max(unmet)
        ) as message
    from sums
    semi join members using (projection, territory_id)
    group by all
    having max(unmet) >= 1
),

adjusted as (
    select
        'suspicious' as severity,
        'large_adjustment' as kind,
        projection,
        territory_id,
        arg_max(sums.worst_year, (sums.adjusted, sums.scenario)) as year,
        format(
            'Meeting the control took an adjustment of up to {:,.0f} people that births, deaths and '
            || 'migration could not absorb. The two may start from different populations.',
            max(sums.adjusted)
        ) as message
    from sums
    inner join members using (projection, territory_id)
    group by all
    having max(sums.adjusted) > greatest(0.005 * max(members.population), 1)
),

small as (
    select
        'info' as severity,
        'small_population' as kind,
        projection,
        members.territory_id,
        projections.base_year as year,
        format('With {:,.0f} people, chance alone can move it far from any projection.', members.population)
            as message
    from members
    inner join projections using (projection)
    where members.population < projections.small_population
),

graduated as (
    select
        'filled' as severity,
        'graduated_base' as kind,
        'population' as input_table,
        projection,
        projections.base_year as year,
        format(
            'The single ages of the base were estimated from age groups in {:,} {}.',
            count(*), if(count(*) = 1, 'territory', 'territories')
        )
            as message
    from members
    inner join projections using (projection)
    inner join {{ ref('popduck', 'observed_figures') }} as base
        on members.territory_id = base.territory_id and projections.base_year = base.year
    where base.uses_graduated_ages and projections.projects != 'shares'
    group by all
),

assumed_tables as (
    select * from {{ ref('popduck', 'assumed_sources') }}
    where not is_target
),

assumed_migration as (
    select * from {{ ref('popduck', 'assumed_sources') }}
    where component = 'migration'
),

implied as (
    select distinct
        if(is_standard, 'suspicious', 'filled') as severity,
        if(is_standard, 'implied_rates', 'country_rates') as kind,
        component as input_table,
        projection,
        territory_id,
        'The study has no ' || component || ' by age, so ' || if(
            is_standard,
            'standard rates were fitted to its population and to any registered events. '
            || 'Add a ' || component || ' table, even a national one' || if(
                (select study.country from {{ ref('popduck', 'stg_study') }} as study) is null,
                ', or name the country in study.toml.',
                '. The UN''s figures for its country begin in 1950, and only years before the base are used.'
            ),
            'its country''s rates were taken from the UN''s World Population Prospects 2024.'
        ) as message
    from {{ ref('popduck', 'implied_schedules') }}
    anti join assumed_tables using (projection, component)
),

rated as (
    select
        projection,
        component,
        rates_from_id as territory_id
    from {{ ref('popduck', 'rate_sources') }}
    where is_member
),

thinly_rated as (
    select
        'suspicious' as severity,
        'few_events' as kind,
        component as input_table,
        projection,
        territory_id,
        format(
            'Its {} by age rests on {:,.0f} events, which is largely chance. '
            || 'Add a {} table for a larger area.',
            component, sum(schedules.events), component
        ) as message
    from {{ ref('popduck', 'usable_schedules') }} as schedules
    semi join rated using (projection, component, territory_id)
    anti join assumed_tables using (projection, component)
    where schedules.years_back < 5 and schedules.subgroup is null
    group by projection, component, territory_id
    having sum(schedules.events) < 200
),

sexless as (
    select
        'filled' as severity,
        'estimated_sexes' as kind,
        'population' as input_table,
        projection,
        projections.base_year as year,
        format(
            'Territories whose base has ages and no sex: {:,}. Their men and women are estimates, from {}.',
            count(distinct stocks.territory_id), stocks.sexes_from
        ) as message
    from {{ ref('popduck', 'restated_stocks') }} as stocks
    inner join projections using (projection)
    semi join members using (projection, territory_id)
    where stocks.year = projections.base_year and stocks.sexes_from is not null
        and projections.projects != 'shares'
    group by projection, projections.base_year, stocks.sexes_from
),

merged as (
    select
        'info' as severity,
        'merged_history' as kind,
        'territory_changes' as input_table,
        projection,
        territory_id,
        'Its rates and trends come from a history that includes '
        || string_agg(heirs.part_id, ', ' order by heirs.part_id) || '.' as message
    from {{ ref('popduck', 'stg_heirs') }} as heirs
    semi join members using (projection, territory_id)
    group by projection, territory_id
),

unobserved as (
    select
        projection,
        territory_id
    from {{ ref('popduck', 'residual_migration') }}
    anti join assumed_migration using (projection, territory_id)
    group by all
    having sum(person_years) = 0
),

no_history as (
    select
        'filled' as severity,
        'no_migration_history' as kind,
        projection,
        format(
            'Territories with no two stocks to estimate migration from: {:,}. '
            || 'They take that of their region or country, or none, unless it is assumed.',
            count(*)
        ) as message
    from unobserved
    group by all
),

unregistered as (
    select
        'filled' as severity,
        'no_registered_migration' as kind,
        'immigration' as input_table,
        projection,
        territory_id,
        'It has no recent registered migration, so it takes ' || methods.otherwise || '.' as message
    from members
    inner join {{ ref('popduck', 'migration_methods') }} as methods using (projection)
    anti join {{ ref('popduck', 'recent_migration') }} using (projection, territory_id)
    anti join assumed_migration using (projection, territory_id)
    where methods.migration not in ('residual', 'none')
)

select * from unregistered
union all by name
select * from capped
union all by name
select * from adjusted
union all by name
select * from small
union all by name
select * from graduated
union all by name
select * from implied
union all by name
select * from no_history
union all by name
select * from thinly_rated
union all by name
select * from sexless
union all by name
select * from merged
