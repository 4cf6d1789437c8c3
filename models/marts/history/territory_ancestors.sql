select
    lineage.territory_id,
    lineage.ancestor_id,
    lineage.depth,
    places.level as ancestor_level,
    lineage.share
from {{ ref('popduck', 'lineage') }} as lineage
inner join {{ ref('popduck', 'places') }} as places on lineage.ancestor_id = places.territory_id
order by lineage.territory_id, lineage.depth, lineage.ancestor_id
