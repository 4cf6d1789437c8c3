{{ config(materialized='popduck_table') }}

with early as (
    select
        territory_id as part_id,
        year
    from {{ ref('popduck', 'boundary_transfers') }}
    where is_filed_as_new
)

-- Where an office filed the events of a split's own year on the new boundaries, they change a year early.
select
    parts.*,
    greatest(places.first_year, parts.since) as first_year,
    least(places.last_year, parts.until) as last_year,
    coalesce(opening.year, parts.since) as events_since,
    coalesce(closing.year - 1, parts.until) as events_until
from {{ ref('popduck', 'stg_past_parts') }} as parts
inner join {{ ref('popduck', 'places') }} as places on parts.part_id = places.territory_id
left join early as opening on parts.part_id = opening.part_id and parts.since - 1 = opening.year
left join early as closing
    on parts.part_id = closing.part_id and parts.until = closing.year and parts.share < 1
