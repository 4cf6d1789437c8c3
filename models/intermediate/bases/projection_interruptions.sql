{{ config(materialized='popduck_table') }}

with changes as (
    select
        * replace (year - 1 as year),
        count(*) over (partition by year, group_id) as size
    from {{ ref('popduck', 'boundary_groups') }}
),

counted as (
    select distinct year from {{ ref('popduck', 'yearly_totals') }}
    where population is not null and population_end is not null
),

-- A change is no interruption where everyone in it ends up in the same territory.
summed as (
    select
        parts.projection,
        unnest(list(parts.part_id)) as part_id,
        changes.year
    from changes
    inner join {{ ref('popduck', 'merged_parts') }} as parts
        on changes.territory_id = parts.part_id and changes.year between parts.since and parts.until
    where parts.share = 1
    group by parts.projection, parts.territory_id, changes.year, changes.group_id, changes.size
    having count(*) = changes.size
),

-- After a split with shares, the past is on the new boundaries. A share that is slightly wrong would look
-- like migration, so its year is still left out, unless that would lose a whole interval between censuses.
shared_out as (
    select distinct
        projection,
        territory_id,
        until as year
    from {{ ref('popduck', 'merged_parts') }}
    where share < 1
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
    left join {{ ref('popduck', 'merged_parts') }} as parts
        on projections.projection = parts.projection and own.territory_id = parts.part_id
            and own.year between parts.since and parts.until
)

select distinct
    projection,
    territory_id,
    year,
    interruptions.is_boundary_change and shared_out.year is null as is_boundary_change
from interruptions
left join shared_out using (projection, territory_id, year)
left join counted using (year)
left join summed using (projection, part_id, year)
where not interruptions.is_boundary_change
    or (summed.year is null and (shared_out.year is null or counted.year is not null))
