with territories as (
    select * from {{ source('input', 'territories') }}
),

zones as (
    select * from {{ source('input', 'zones') }}
),

changes as (
    select * from {{ source('input', 'territory_changes') }}
),

lineage as (
    select * from {{ ref('lineage') }}
),

counted as (
    select
        territory_id,
        min(year) as first_counted,
        max(year) as last_counted
    from {{ ref('stg_population') }}
    group by territory_id
),

histories as (
    select
        territories.*,
        counted.first_counted,
        territories.territory_id not in (
            select children.parent_id from territories as children
            where children.parent_id is not null
        ) as is_leaf,
        (
            select min(changes.year) from changes
            where changes.to_id = territories.territory_id
            having min(changes.year) <= coalesce(counted.first_counted, 9999)
        ) as formed,
        (
            select max(changes.year) - 1 from changes
            where changes.from_id = territories.territory_id
            having max(changes.year) > counted.last_counted
                and max(changes.year) <= (select max(everyone.last_counted) from counted as everyone)
        ) as last_year,
        coalesce(counted.first_counted, 9999)
        > min(counted.first_counted) over (partition by territories.parent_id) as starts_late
    from territories
    left join counted on territories.territory_id = counted.territory_id
),

-- A few late starters among many siblings are taken for new territories. Many are missing data.
lifespans as (
    select
        *,
        coalesce(
            is_leaf and starts_late and formed is null
            and avg((starts_late and formed is null)::int) over (partition by parent_id)
            <= (select study.most_unformed from {{ source('input', 'study') }} as study),
            false
        ) as is_presumed_new
    from histories
),

areas as (
    select
        lineage.ancestor_id as territory_id,
        sum(lifespans.area_km2) as area_km2
    from lineage
    inner join lifespans on lineage.territory_id = lifespans.territory_id
    where lifespans.partial or (lifespans.is_leaf and lifespans.last_year is null)
    group by lineage.ancestor_id
    having bool_and(lifespans.area_km2 is not null and not lifespans.partial)
)

select
    lifespans.territory_id,
    lifespans.name,
    lifespans.level,
    lifespans.parent_id,
    coalesce(lifespans.area_km2, areas.area_km2) as area_km2,
    lifespans.partial,
    false as is_zone,
    -- The pieces that the whole is made of: leaves, and whatever a partial parent has besides its children.
    lifespans.is_leaf or lifespans.partial as is_piece,
    if(lifespans.is_presumed_new, coalesce(lifespans.first_counted, 9999), lifespans.formed) as first_year,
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
    false as is_piece,
    false as is_presumed_new
from zones
left join areas on zones.zone_id = areas.territory_id
group by zones.zone_id
