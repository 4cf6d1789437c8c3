with totals as (
    select * from {{ ref('popduck', 'yearly_totals') }}
),

places as (
    select * from {{ ref('popduck', 'places') }}
),

members as (
    select
        boundary_groups.year - 1 as year,
        boundary_groups.group_id,
        boundary_groups.territory_id,
        coalesce(earlier.population, 0) as population,
        coalesce(later.population, 0) as population_end,
        coalesce(earlier.births, earlier.deaths, earlier.immigrants) is not null as has_events
    from {{ ref('popduck', 'boundary_groups') }} as boundary_groups
    left join totals as earlier
        on boundary_groups.territory_id = earlier.territory_id and boundary_groups.year - 1 = earlier.year
    left join totals as later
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
recorded as (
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
),

-- A newcomer with no recorded origin came from the sibling whose loss that year is nearest to its size.
presumed as (
    select
        newcomer.territory_id as to_id,
        donor.territory_id as from_id,
        donor.year,
        arrival.population as transferred
    from places as newcomer
    inner join totals as arrival
        on newcomer.territory_id = arrival.territory_id and newcomer.first_year = arrival.year
    inner join places as sibling on newcomer.parent_id = sibling.parent_id
    inner join totals as donor
        on sibling.territory_id = donor.territory_id and newcomer.first_year - 1 = donor.year
    where newcomer.is_presumed_new
        and donor.population
        - donor.population_end between 0.5 * arrival.population and 2 * arrival.population
    qualify row_number() over (
            partition by newcomer.territory_id
            order by
                abs(donor.population - donor.population_end - arrival.population) + 0.005 * donor.population,
                donor.territory_id
        ) = 1
),

transfers as (
    select
        *,
        null as presumed_origin_id
    from recorded
    union all
    select
        to_id as territory_id,
        year,
        transferred,
        false as is_filed_as_new,
        from_id as presumed_origin_id
    from presumed
    union all
    select
        from_id as territory_id,
        year,
        -transferred as transferred,
        false as is_filed_as_new,
        null as presumed_origin_id
    from presumed
)

select
    lineage.ancestor_id as territory_id,
    transfers.year,
    sum(transfers.transferred) as transferred,
    bool_or(transfers.is_filed_as_new) as is_filed_as_new,
    min(transfers.presumed_origin_id) filter (lineage.depth = 0) as presumed_origin_id
from transfers
inner join {{ ref('popduck', 'lineage') }} as lineage on transfers.territory_id = lineage.territory_id
group by all
having abs(sum(transfers.transferred)) > 1e-6
