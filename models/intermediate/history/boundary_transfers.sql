{{ config(materialized='popduck_table') }}

with members as (
    select
        boundary_groups.year - 1 as year,
        boundary_groups.group_id,
        boundary_groups.territory_id,
        coalesce(earlier.population, 0) as population,
        coalesce(later.population, 0) as population_end,
        coalesce(earlier.births, earlier.deaths, earlier.immigrants) is not null as has_events
    from {{ ref('popduck', 'boundary_groups') }} as boundary_groups
    left join {{ ref('popduck', 'yearly_totals') }} as earlier
        on boundary_groups.territory_id = earlier.territory_id and boundary_groups.year - 1 = earlier.year
    left join {{ ref('popduck', 'yearly_totals') }} as later
        on boundary_groups.territory_id = later.territory_id and boundary_groups.year = later.year
),

-- The events of that year are filed under the new boundaries if a new territory has some, or if the
-- territories that end have none.
filed as (
    select
        *,
        nullif(sum(population) over whole, 0) as opening,
        nullif(sum(population_end) over whole, 0) as closing,
        bool_or(has_events) over whole as any_has_events,
        coalesce(
            bool_or(has_events) filter (population = 0) over whole,
            not bool_or(has_events) filter (population_end = 0) over whole and any_has_events,
            false
        ) as is_filed_as_new
    from members
    window whole as (partition by year, group_id)
),

-- Each member is taken to have grown like its whole group, on the boundaries that its events are filed
-- under, or else the new ones. The rest of its change came with the boundary.
transfers as (
    select
        territory_id,
        year,
        if(
            is_filed_as_new or not any_has_events,
            population_end * opening / closing - population,
            population_end - population * closing / opening
        ) as transferred,
        is_filed_as_new
    from filed
    union all
    select
        unnest([to_id, from_id]) as territory_id,
        year,
        unnest([transferred, -transferred]) as transferred,
        false as is_filed_as_new
    from {{ ref('popduck', 'presumed_origins') }}
)

select
    lineage.ancestor_id as territory_id,
    transfers.year,
    sum(transfers.transferred * lineage.share) as transferred,
    bool_or(transfers.is_filed_as_new) as is_filed_as_new
from transfers
inner join {{ ref('popduck', 'lineage') }} as lineage on transfers.territory_id = lineage.territory_id
group by all
having abs(sum(transfers.transferred * lineage.share)) > 1e-6
