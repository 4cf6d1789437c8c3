with projections as (
    select * from {{ source('input', 'projections') }}
),

places as (
    select * from {{ ref('places') }}
    where not is_zone
),

members as (
    select
        projections.projection,
        places.territory_id,
        places.parent_id,
        sum(stocks.population) as population
    from projections
    inner join places on projections.level = places.level
    inner join {{ ref('projection_stocks') }} as stocks
        on projections.projection = stocks.projection
            and places.territory_id = stocks.territory_id
            and projections.base_year = stocks.year
    group by all
),

covered as (
    select
        projections.projection as parent,
        places.territory_id
    from projections
    inner join places on projections.level = places.level
    union
    select
        projection as parent,
        territory_id
    from {{ source('input', 'published_population') }}
    where projection not in (select own.projection from projections as own)
),

areas as (
    select
        members.projection,
        members.territory_id,
        -- Shares are of something larger than the territory itself.
        arg_min(lineage.ancestor_id, lineage.depth)
        filter (lineage.depth > 0 or projections.method != 'shares') as area_id
    from members
    inner join projections on members.projection = projections.projection
    inner join {{ ref('lineage') }} as lineage on members.territory_id = lineage.territory_id
    inner join covered on projections.parent = covered.parent and lineage.ancestor_id = covered.territory_id
    where not lineage.is_zone
    group by all
)

select
    members.*,
    coalesce(areas.area_id, members.parent_id, members.territory_id) as area_id
from members
left join areas using (projection, territory_id)
