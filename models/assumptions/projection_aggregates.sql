with pieces as (
    select * from {{ ref('piece_counts') }}
)

select
    members.projection,
    members.territory_id,
    lineage.ancestor_id,
    places.level
from {{ ref('projection_territories') }} as members
inner join {{ source('input', 'projections') }} as projections on members.projection = projections.projection
inner join {{ ref('lineage') }} as lineage
    on members.territory_id = lineage.territory_id and lineage.depth > 0
inner join {{ ref('places') }} as places on lineage.ancestor_id = places.territory_id
inner join pieces as own on members.territory_id = own.territory_id and projections.base_year = own.year
inner join pieces as whole on lineage.ancestor_id = whole.territory_id and projections.base_year = whole.year
qualify sum(own.pieces) over (partition by members.projection, lineage.ancestor_id) = whole.pieces
