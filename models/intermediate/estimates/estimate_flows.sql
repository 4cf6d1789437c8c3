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

moves as (
    select * from {{ ref('popduck', 'stg_moves') }} as moves
    semi join estimates on moves.year between estimates.base_year - 1 and estimates.last_year
    where not moves.is_margin and moves.migrants is not null
),

routes as (
    select
        pairs.origin_id,
        pairs.destination_id,
        count(there.ancestor_id) as shared
    from (
        select distinct
            moves.origin_id,
            moves.destination_id
        from moves
    ) as pairs
    inner join lineage as here on pairs.origin_id = here.territory_id
    left join lineage as there
        on pairs.destination_id = there.territory_id and here.ancestor_id = there.ancestor_id
    group by all
),

-- Where the migration tables have an `internal` scope of their own, it already holds these moves.
moved as (
    select
        territories.estimate,
        territories.territory_id,
        routes.shared + 1 as stream,
        ends.flow,
        moves.*,
        moves.migrants as count
    from moves
    inner join routes on moves.origin_id = routes.origin_id and moves.destination_id = routes.destination_id
    cross join (values ('immigration'), ('emigration')) as ends (flow)
    inner join
        lineage
        on if(ends.flow = 'emigration', moves.origin_id, moves.destination_id) = lineage.territory_id
    inner join territories on lineage.ancestor_id = territories.territory_id and territories.is_member
    anti join registered
        on territories.estimate = registered.estimate and territories.territory_id = registered.territory_id
            and ends.flow = registered.flow and moves.year = registered.year and registered.stream > 0
    where routes.shared <= territories.ancestors
),

both_kinds as (
    select * from registered
    union all by name
    select * from moved
)

select
    both_kinds.estimate,
    both_kinds.flow,
    both_kinds.territory_id,
    both_kinds.year,
    both_kinds.half,
    both_kinds.is_margin,
    both_kinds.stream,
    both_kinds.sex,
    -- The age in `births` is the mother's.
    if(both_kinds.flow = 'births', null, both_kinds.age_from) as age_from,
    if(both_kinds.flow = 'births', null, both_kinds.age_to) as age_to,
    both_kinds.flow != 'births' and coalesce(both_kinds.by_cohort, false) as by_cohort,
    sum(both_kinds.count) as count
from both_kinds
inner join estimates on both_kinds.estimate = estimates.estimate
where both_kinds.year between estimates.base_year - 1 and estimates.last_year
    and (estimates.migration = 'registered' or both_kinds.flow in ('births', 'deaths'))
group by all
