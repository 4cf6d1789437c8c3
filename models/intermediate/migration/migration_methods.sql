{{ config(materialized='popduck_table') }}

with registered as (
    select
        projection,
        territory_id
    from {{ ref('popduck', 'recent_migration') }}
    where cohorts is not null and scope is distinct from 'internal'
    group by all
    having count(distinct flow) = 2
),

coverage as (
    select
        members.projection,
        sum(members.population) filter (registered.territory_id is not null)
        / sum(members.population) as share
    from {{ ref('popduck', 'projection_territories') }} as members
    left join registered using (projection, territory_id)
    group by members.projection
),

-- What the registered flows leave unexplained in a usual year. A census corrects the count only once.
usual_gaps as (
    select
        projection,
        abs(median(residual - registered)) as gap,
        avg(people) as people
    from {{ ref('popduck', 'past_balances') }}
    where residual - registered is not null
    group by projection, territory_id
    having count(*) >= 3
),

scopes as (
    select
        projection,
        bool_and(scope is not distinct from 'abroad') as is_abroad_only
    from {{ ref('popduck', 'recent_migration') }}
    group by all
),

-- Flows that keep missing the counts leave some moves out. Those with abroad alone are likely to.
partial_flows as (
    select projection from usual_gaps
    inner join scopes using (projection)
    group by projection, scopes.is_abroad_only
    having sum(usual_gaps.gap) / sum(usual_gaps.people) > if(scopes.is_abroad_only, 0.0003, 0.002)
)

select
    projections.projection,
    builders.otherwise,
    case
        when builders.name != 'auto' then builders.name
        when projections.internal_migration != 'none' then 'registered'
        when coverage.share >= 0.95 and partial_flows.projection is null then 'registered'
        else 'residual'
    end as migration,
    coalesce(coverage.share >= 0.95 and migration = 'residual' and builders.name = 'auto', false)
        as has_partial_flows
from {{ ref('popduck', 'stg_projections') }} as projections
inner join {{ ref('popduck', 'stg_builders') }} as builders
    on projections.projection = builders.projection and builders.component = 'migration'
left join coverage on projections.projection = coverage.projection
left join partial_flows on projections.projection = partial_flows.projection
where projections.projects != 'shares'
