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
)

select
    projections.projection,
    builders.otherwise,
    case
        when builders.name != 'auto' then builders.name
        when coverage.share >= 0.95 or projections.internal_migration != 'none' then 'registered'
        else 'residual'
    end as migration
from {{ ref('popduck', 'stg_projections') }} as projections
inner join {{ ref('popduck', 'stg_builders') }} as builders
    on projections.projection = builders.projection and builders.component = 'migration'
left join coverage on projections.projection = coverage.projection
where projections.projects != 'shares'
