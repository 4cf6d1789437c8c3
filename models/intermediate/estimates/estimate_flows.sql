{{ config(materialized='popduck_table') }}

with estimates as (
    select * from {{ ref('popduck', 'estimate_settings') }}
),

lineage as (
    select * from {{ ref('popduck', 'lineage') }}
    where not is_zone
),

territories as (
    select distinct
        estimate,
        ancestor_id as territory_id,
        ancestors,
        depth = 0 as is_member
    from {{ ref('popduck', 'estimate_territories') }}
    where is_covered and not is_zone
),

flows as (
    select * from {{ ref('popduck', 'flows') }} as flows
    semi join estimates on flows.year between estimates.base_year - 1 and estimates.last_year
    where flows.flow != 'marriages' and (not flows.is_margin or flows.half is not null)
),

moves as (
    select * from {{ ref('popduck', 'stg_moves') }} as moves
    semi join estimates on moves.year between estimates.base_year - 1 and estimates.last_year
    where not moves.is_margin and moves.migrants is not null
),

-- Half-year figures may stand beside the year's as a margin, in several breakdowns. One is enough.
usable as (
    select * from flows
    qualify rank() over (
            partition by flow, territory_id, year, half
            order by
                is_margin,
                is_margin and age_from is null,
                is_margin and sex is null,
                is_margin and scope is null,
                is_margin and subgroup is null
        ) = 1
),

reports as (
    select distinct
        flow,
        territory_id,
        year
    from usable
),

parts as (
    {{ highest_parts('reports', ['flow', 'year']) }}
),

-- A member that reports nothing itself has the flows of the highest territories beneath it that do.
highest as (
    select
        territories.*,
        reports.flow,
        reports.year,
        reports.territory_id as reporter_id
    from territories
    inner join reports on territories.territory_id = reports.territory_id
    union all
    select
        territories.*,
        parts.flow,
        parts.year,
        parts.territory_id as reporter_id
    from territories
    inner join parts on territories.territory_id = parts.ancestor_id
    anti join reports
        on territories.territory_id = reports.territory_id and parts.flow = reports.flow
            and parts.year = reports.year
    where territories.is_member
),

-- Stream 0 is with elsewhere, and stream n + 1 is between places that share n ancestors.
registered as (
    select
        highest.estimate,
        highest.territory_id,
        if(usable.scope = 'internal', greatest(highest.ancestors, 1) + 1, 0) as stream,
        usable.* exclude (territory_id)
    from highest
    inner join usable
        on highest.reporter_id = usable.territory_id
            and highest.flow = usable.flow
            and highest.year = usable.year
),

routes as (
    select distinct
        origin_id,
        destination_id
    from moves
),

shared_ancestors as (
    select
        routes.*,
        count(there.ancestor_id) as shared
    from routes
    inner join lineage as here on routes.origin_id = here.territory_id
    left join lineage as there
        on routes.destination_id = there.territory_id and here.ancestor_id = there.ancestor_id
    group by all
),

-- A move is an emigration from its origin, and an immigration to its destination.
move_ends as (
    select
        *,
        unnest(['emigration', 'immigration']) as flow,
        unnest([origin_id, destination_id]) as place_id
    from moves
    inner join shared_ancestors using (origin_id, destination_id)
),

-- Moves within a member are left out. So are those that the migration tables hold as `internal` already.
moved as (
    select
        territories.estimate,
        territories.territory_id,
        move_ends.shared + 1 as stream,
        move_ends.* rename (migrants as count)
    from move_ends
    inner join lineage on move_ends.place_id = lineage.territory_id
    inner join territories on lineage.ancestor_id = territories.territory_id and territories.is_member
    anti join registered
        on territories.estimate = registered.estimate and territories.territory_id = registered.territory_id
            and move_ends.flow = registered.flow and move_ends.year = registered.year
            and registered.stream > 0
    where move_ends.shared <= territories.ancestors
),

both_kinds as (
    select * from registered
    union all by name
    select * from moved
)

select
    estimate,
    flow,
    territory_id,
    year,
    half,
    is_margin,
    stream,
    sex,
    -- The age in `births` is the mother's.
    if(flow = 'births', null, age_from) as age_from,
    if(flow = 'births', null, age_to) as age_to,
    flow != 'births' and coalesce(by_cohort, false) as by_cohort,
    sum(count) as count
from both_kinds
inner join estimates using (estimate)
where year between estimates.base_year - 1 and estimates.last_year
    and (estimates.migration = 'registered' or flow in ('births', 'deaths'))
group by all
