{{ config(materialized='popduck_table') }}

with lifespans as (
    select * from {{ ref('popduck', 'stg_territories') }}
    inner join {{ ref('popduck', 'stg_lifespans') }} using (territory_id)
),

areas as (
    select
        lineage.ancestor_id as territory_id,
        sum(lifespans.area_km2) as area_km2
    from {{ ref('popduck', 'lineage') }} as lineage
    inner join lifespans on lineage.territory_id = lifespans.territory_id
    where lifespans.partial or (lifespans.is_leaf and lifespans.last_year is null)
    group by lineage.ancestor_id
    having bool_and(lifespans.area_km2 is not null and not lifespans.partial and lineage.share = 1)
)

select
    lifespans.territory_id,
    lifespans.name,
    lifespans.level,
    lifespans.parent_id,
    coalesce(lifespans.area_km2, areas.area_km2) as area_km2,
    lifespans.partial,
    false as is_zone,
    -- The basic units of the map: each leaf, and the rest of a partial parent besides its children.
    lifespans.is_leaf or lifespans.partial as is_unit,
    lifespans.first_year,
    lifespans.last_year,
    lifespans.is_presumed_new
from lifespans
left join areas on lifespans.territory_id = areas.territory_id
union all by name
select
    zones.zone_id as territory_id,
    min(zones.name) as name,
    min(zones.kind) as level,
    min(areas.area_km2) as area_km2,
    false as partial,
    true as is_zone,
    false as is_unit,
    false as is_presumed_new
from {{ ref('popduck', 'stg_zones') }} as zones
left join areas on zones.zone_id = areas.territory_id
group by zones.zone_id
