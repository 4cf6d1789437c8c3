with members as (
    select * from {{ ref('projection_territories') }}
),

registered as (
    select
        members.projection,
        lineage.depth,
        births.territory_id,
        births.year,
        births.sex,
        births.total
    from members
    inner join {{ source('input', 'projections') }} as projections
        on members.projection = projections.projection
    inner join {{ ref('lineage') }} as lineage on members.territory_id = lineage.territory_id
    inner join {{ ref('flow_totals') }} as births on lineage.ancestor_id = births.territory_id
    where births.flow = 'births' and births.sex is not null and not lineage.is_zone
        and projections.base_year - births.year between 1 and 10
    group by all
)

-- Under 10,000 births, chance moves the share by more than it differs between countries.
select
    projection,
    sum(total) filter (sex = 'male') / sum(total) as male_share
from registered
group by projection, depth
having sum(total) >= 10000
qualify depth = min(depth) over (partition by projection)
