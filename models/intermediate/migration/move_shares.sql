with lineage as (
    select
        projections.projection,
        lineage.territory_id,
        coalesce(heirs.territory_id, lineage.ancestor_id) as ancestor_id
    from {{ ref('popduck', 'stg_projections') }} as projections
    cross join {{ ref('popduck', 'lineage') }} as lineage
    left join {{ ref('popduck', 'stg_heirs') }} as heirs
        on projections.projection = heirs.projection and lineage.ancestor_id = heirs.part_id
    where projections.internal_migration = 'moves'
),

containers as (
    select
        members.projection,
        members.territory_id as member_id,
        lineage.territory_id,
        projections.base_year,
        projections.excluded_years,
        projections.migration_years as span
    from {{ ref('popduck', 'projection_territories') }} as members
    inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
    inner join lineage
        on members.projection = lineage.projection and members.territory_id = lineage.ancestor_id
),

recent as (
    select
        origins.projection,
        origins.member_id as origin_id,
        destinations.member_id as destination_id,
        moves.migrants
    from {{ ref('popduck', 'stg_moves') }} as moves
    inner join containers as origins on moves.origin_id = origins.territory_id
    inner join containers as destinations
        on moves.destination_id = destinations.territory_id and origins.projection = destinations.projection
    where origins.member_id != destinations.member_id and moves.year < origins.base_year
        and moves.migrants > 0 and not moves.is_margin
    qualify not list_contains(origins.excluded_years, moves.year)
        and max(moves.year) over (partition by origins.projection) - moves.year < origins.span
)

select
    projection,
    origin_id,
    destination_id,
    sum(migrants) / sum(sum(migrants)) over (partition by projection, origin_id) as share
from recent
group by projection, origin_id, destination_id
