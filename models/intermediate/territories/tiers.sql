select
    territory_id,
    max(depth) as tier,
    arg_max(ancestor_id, depth) as root_id
from {{ ref('popduck', 'lineage') }}
where not is_zone
group by all
