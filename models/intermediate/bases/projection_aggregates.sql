{{ config(materialized='popduck_table') }}

with members as (
    select
        members.projection,
        members.territory_id,
        projections.base_year as year
    from {{ ref('popduck', 'projection_territories') }} as members
    inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
),

-- Each member beside each ancestor or zone that the members cover.
parts as (
    {{ complete_parts('members', ['projection']) }}
)

select
    parts.projection,
    parts.territory_id,
    parts.ancestor_id,
    places.level,
    parts.share
from parts
inner join {{ ref('popduck', 'places') }} as places on parts.ancestor_id = places.territory_id
