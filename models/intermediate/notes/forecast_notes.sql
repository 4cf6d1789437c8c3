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
),

incomplete_years as (
    select
        'suspicious' as severity,
        'incomplete_year' as kind,
        if(component = 'fertility', 'births', 'deaths') as input_table,
        territory_id,
        year,
        format(
            'It has {:,.0f} {}, where the years before would give {:,.0f} or more. '
            || 'The year is taken to be incomplete, and projections leave it out.',
            events, input_table, fewest
        ) as message
    from {{ ref('popduck', 'incomplete_years') }}
    where events is not null
),

under_registered as (
    select distinct
        'suspicious' as severity,
        'under_registered' as kind,
        if(component = 'fertility', 'births', 'deaths') as input_table,
        projection,
        territory_id,
        format(
            'Its registered {} are about {:.0f}% of those that its {} show. Projections add the rest.',
            input_table, 100 * completeness, if(component = 'fertility', 'children', 'old people')
        ) as message
    from {{ ref('popduck', 'calibrations') }}
    where completeness < 1
),

partial_flows as (
    select
        'suspicious' as severity,
        'partial_flows' as kind,
        'immigration' as input_table,
        projection,
        'The registered arrivals and departures do not explain how the population changed, as when they '
        || 'leave out moves within the country. Net migration is worked out from the counts instead. '
        || 'Add the other moves, or set migration = "registered".' as message
    from {{ ref('popduck', 'migration_methods') }}
    where has_partial_flows
)

select * from far_from_recent
union all by name
select * from standard_improvement
union all by name
select * from incomplete_years
union all by name
select * from under_registered
union all by name
select * from partial_flows
