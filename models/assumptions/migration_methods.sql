with registered as (
    select
        projection,
        territory_id
    from {{ ref('recent_migration') }}
    where cohorts is not null and scope is distinct from 'internal'
    group by all
    having count(distinct flow) = 2
),

coverage as (
    select
        members.projection,
        sum(members.population) filter (registered.territory_id is not null)
        / sum(members.population) as share
    from {{ ref('projection_territories') }} as members
    left join registered using (projection, territory_id)
    group by members.projection
)

select
    projections.projection,
    case
        when projections.migration != 'auto' then projections.migration
        when coverage.share >= 0.95 or projections.internal_migration != 'none' then 'registered'
        else 'residual'
    end as migration
from {{ source('input', 'projections') }} as projections
left join coverage on projections.projection = coverage.projection
where projections.method != 'shares'
