with lineage as (
    select * from {{ ref('lineage') }}
    where not is_zone
),

takers as (
    select
        members.projection,
        lineage.ancestor_id as territory_id,
        bool_or(lineage.depth = 0) as is_member
    from {{ ref('projection_territories') }} as members
    inner join lineage on members.territory_id = lineage.territory_id
    group by all
),

-- Rates worked out from few events are too noisy for an age pattern; they still calibrate the level.
holders as (
    select
        projection,
        component,
        territory_id,
        bool_and(events is null) as is_given,
        coalesce(sum(events) filter (years_back < 5 and subgroup is null) >= 5000, true) as is_reliable,
        max(year) as last_year
    from {{ ref('usable_schedules') }}
    group by all
)

select
    takers.projection,
    takers.territory_id,
    takers.is_member,
    holders.component,
    holders.territory_id as holder_id,
    holders.is_given,
    holders.last_year
from takers
inner join {{ source('input', 'projections') }} as projections on takers.projection = projections.projection
inner join lineage on takers.territory_id = lineage.territory_id
inner join holders on takers.projection = holders.projection and lineage.ancestor_id = holders.territory_id
qualify row_number() over (
        partition by takers.projection, takers.territory_id, holders.component
        order by
        -- Idescat and IEEX take the rates of the area above, even where a territory has its own.
            takers.is_member and lineage.depth = 0
            and if(holders.component = 'fertility', projections.fertility, projections.mortality)
            in ('idescat', 'ieex'),
            not holders.is_reliable,
            if(holders.is_reliable, lineage.depth, -lineage.depth)
    ) = 1
