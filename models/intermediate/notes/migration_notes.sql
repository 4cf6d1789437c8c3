with assumed_sources as (
    select * from {{ ref('popduck', 'assumed_sources') }}
    where component = 'migration'
),

recent as (
    select
        projection,
        min(past.year) as first_year,
        max(past.year) as last_year,
        sum(past.net_migration) / sum(past.people) as rate
    from {{ ref('popduck', 'past_migration') }} as past
    inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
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
    semi join {{ ref('popduck', 'projection_territories') }} using (projection, territory_id)
    inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
    where runs.scenario in ('medium', 'central')
        and runs.year < least(projections.base_year + 10, projections.horizon)
    group by projection, runs.scenario
),

unobserved as (
    select projection from {{ ref('popduck', 'residual_migration') }}
    anti join assumed_sources using (projection, territory_id)
    group by projection, territory_id
    having sum(person_years) = 0
)

select
    'migration_differs' as wording,
    projection,
    json_object(
        'assumed', assumed.rate * assumed.people, 'years', assumed.years,
        'recent', recent.rate * assumed.people, 'first_year', recent.first_year, 'last_year', recent.last_year
    ) as figures
from assumed
inner join recent using (projection)
-- Where nobody lives there is no rate, and DuckDB takes NaN to be larger than any number.
where abs(assumed.rate - recent.rate) > 0.003 and isfinite(assumed.rate - recent.rate)
qualify row_number() over (partition by projection order by assumed.scenario desc) = 1
union all by name
select
    'partial_flows' as wording,
    'immigration' as input_table,
    projection
from {{ ref('popduck', 'migration_methods') }}
where has_partial_flows
union all by name
select
    'no_migration_history' as wording,
    projection,
    json_object('count', count(*)) as figures
from unobserved
group by all
union all by name
select
    'no_registered_migration' as wording,
    'immigration' as input_table,
    projection,
    territory_id,
    json_object('instead', methods.otherwise) as figures
from {{ ref('popduck', 'projection_territories') }}
inner join {{ ref('popduck', 'migration_methods') }} as methods using (projection)
anti join {{ ref('popduck', 'recent_migration') }} using (projection, territory_id)
anti join assumed_sources using (projection, territory_id)
where methods.migration not in ('residual', 'none')
