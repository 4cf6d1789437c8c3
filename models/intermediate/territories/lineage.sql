{{ config(materialized='popduck_table') }}

with recursive territories as (
    select * from {{ ref('popduck', 'stg_territories') }}
),

tree as (
    select
        territory_id,
        territory_id as ancestor_id,
        0 as depth
    from territories
    union all
    select
        tree.territory_id,
        territories.parent_id as ancestor_id,
        tree.depth + 1 as depth
    from tree
    inner join territories on tree.ancestor_id = territories.territory_id
    where territories.parent_id is not null
)

select
    *,
    false as is_zone,
    1::double as share
from tree
union all
select
    tree.territory_id,
    zones.zone_id as ancestor_id,
    min(tree.depth) + 1 as depth,
    true as is_zone,
    max(coalesce(zones.share, 1)) as share
from tree
inner join {{ ref('popduck', 'stg_zones') }} as zones on tree.ancestor_id = zones.territory_id
where zones.share is distinct from 0
group by all
union all
select distinct
    zone_id as territory_id,
    zone_id as ancestor_id,
    0 as depth,
    true as is_zone,
    1 as share
from {{ ref('popduck', 'stg_zones') }}
