{{ config(materialized='view') }}

with projections as (
    select * from {{ ref('popduck', 'stg_projections') }}
),

members as (
    select * from {{ ref('popduck', 'projection_territories') }}
),

recent as (
    select
        projection,
        min(past.year) as first_year,
        max(past.year) as last_year,
        sum(past.net_migration) / sum(past.people) as rate
    from {{ ref('popduck', 'past_migration') }} as past
    inner join projections using (projection)
    where projections.base_year - past.year <= 3
    group by all
),

assumed as (
    select
        projection,
        runs.scenario,
        count(distinct runs.year) as years,
        sum(runs.net_migration) / sum(runs.population) as rate,
        sum(runs.population) / years as people
    from {{ ref('popduck', 'runs') }} as runs
    semi join members using (projection, territory_id)
    inner join projections using (projection)
    where runs.scenario in ('medium', 'central')
        and runs.year < least(projections.base_year + 10, projections.horizon)
    group by projection, runs.scenario
),

far_from_recent as (
    select
        'info' as severity,
        'migration_differs' as kind,
        projection,
        format(
            'Net migration is assumed to be {:,.0f} a year over the first {} years, '
            || 'against {:,.0f} in {}-{}.',
            assumed.rate * assumed.people, assumed.years, recent.rate * assumed.people,
            recent.first_year, recent.last_year
        ) as message
    from assumed
    inner join recent using (projection)
    where abs(assumed.rate - recent.rate) > 0.003
    qualify row_number() over (partition by projection order by assumed.scenario desc) = 1
),

mortality_sources as (
    select
        projection,
        rates_from_id as territory_id
    from {{ ref('popduck', 'rate_sources') }}
    where is_member and component = 'mortality'
),

standard_improvement as (
    select distinct
        'info' as severity,
        'standard_improvement' as kind,
        'mortality' as input_table,
        projection,
        territory_id,
        'Its death rates cover under ten years, so they are assumed to fall as in most countries.' as message
    from {{ ref('popduck', 'fitted_mortality') }}
    semi join mortality_sources using (projection, territory_id)
    where standard_weight = 1
)

select * from far_from_recent
union all by name
select * from standard_improvement
