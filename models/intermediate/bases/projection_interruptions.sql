with parts as (
    select * from {{ ref('popduck', 'merged_parts') }}
),

sizes as (
    select
        year,
        group_id,
        count(*) as size
    from {{ ref('popduck', 'boundary_groups') }}
    group by all
),

-- A change is no interruption where everyone in it ends up in the same territory.
summed as (
    select
        parts.projection,
        unnest(list(parts.part_id)) as part_id,
        members.year - 1 as year
    from {{ ref('popduck', 'boundary_groups') }} as members
    inner join parts on members.territory_id = parts.part_id
    inner join sizes on members.year = sizes.year and members.group_id = sizes.group_id
    group by parts.projection, parts.territory_id, members.year, members.group_id, sizes.size
    having count(*) = sizes.size
),

interruptions as (
    select
        projections.projection,
        coalesce(parts.territory_id, own.territory_id) as territory_id,
        own.territory_id as part_id,
        own.year,
        own.is_boundary_change
    from {{ ref('popduck', 'stg_projections') }} as projections
    cross join {{ ref('popduck', 'interruptions') }} as own
    left join parts on projections.projection = parts.projection and own.territory_id = parts.part_id
)

select distinct interruptions.* exclude (part_id)
from interruptions
anti join summed
    on interruptions.projection = summed.projection and interruptions.part_id = summed.part_id
        and interruptions.year = summed.year and interruptions.is_boundary_change
