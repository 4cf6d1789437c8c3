{{ config(materialized='popduck_table') }}

-- A census leads to the first 1 January on or after its day.
with counted as (
    select
        estimate,
        territory_id,
        min(year(reference_date - 1) + 1) as first_year
    from {{ ref('popduck', 'estimate_counts') }}
    where role = 'census'
    group by all
),

-- A territory joins when a census first counts it, or when a recorded boundary change forms it.
members as (
    select
        estimates.estimate,
        estimates.base_year,
        places.territory_id,
        case
            when places.is_presumed_new or places.first_year <= estimates.base_year then counted.first_year
            else least(counted.first_year, places.first_year)
        end as first_year,
        least(places.last_year, estimates.last_year) as last_year
    from {{ ref('popduck', 'estimate_settings') }} as estimates
    inner join {{ ref('popduck', 'places') }} as places
        on estimates.level = places.level and not places.is_zone
    left join counted using (estimate, territory_id)
),

-- The base year may have no data of its own, when a census in the year before leads to it.
base_units as (
    select
        estimates.estimate,
        units.territory_id,
        units.units
    from {{ ref('popduck', 'estimate_settings') }} as estimates
    inner join {{ ref('popduck', 'unit_counts') }} as units
        on units.year between estimates.base_year - 1 and estimates.base_year
    qualify units.year = max(units.year) over (partition by estimates.estimate)
)

select
    members.estimate,
    members.territory_id,
    members.first_year,
    members.last_year,
    lineage.ancestor_id,
    lineage.depth,
    lineage.is_zone,
    lineage.share,
    places.level,
    tiers.tier as ancestors,
    -- An ancestor is covered if the members of the base year have all of its smallest units.
    lineage.depth = 0 or coalesce(
        whole.units = sum(own.units) filter (members.first_year = members.base_year)
            over (partition by members.estimate, lineage.ancestor_id),
        false
    ) as is_covered
from members
inner join {{ ref('popduck', 'lineage') }} as lineage using (territory_id)
inner join {{ ref('popduck', 'places') }} as places on lineage.ancestor_id = places.territory_id
left join {{ ref('popduck', 'tiers') }} as tiers on lineage.ancestor_id = tiers.territory_id
left join base_units as own using (estimate, territory_id)
left join base_units as whole
    on members.estimate = whole.estimate and lineage.ancestor_id = whole.territory_id
where members.first_year <= members.last_year
