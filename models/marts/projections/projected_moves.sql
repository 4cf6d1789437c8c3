with scopes as (
    select
        runs.projection,
        runs.scenario,
        runs.territory_id,
        runs.year,
        runs.sex,
        unnest(runs.flows) as flow
    from {{ ref('popduck', 'runs') }} as runs
    inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection, level)
    where projections.internal_migration != 'none'
),

ends as (
    select
        projection,
        scenario,
        territory_id,
        year,
        sex,
        sum(list_sum(struct_extract(flow, 'arrivals'))) as arrivals,
        sum(list_sum(struct_extract(flow, 'departures'))) as departures
    from scopes
    where struct_extract(flow, 'scope') = 'internal'
    group by projection, scenario, territory_id, year, sex
),

-- An origin with no shares sends its movers to the pool, which has no id.
leaving as (
    select
        ends.projection,
        ends.scenario,
        ends.territory_id as origin_id,
        shares.destination_id,
        ends.year,
        ends.sex,
        ends.departures * coalesce(shares.share, 1) as migrants
    from ends
    left join {{ ref('popduck', 'move_shares') }} as shares
        on ends.projection = shares.projection and ends.territory_id = shares.origin_id
),

paired as (
    select
        projection,
        scenario,
        destination_id as territory_id,
        year,
        sex,
        sum(migrants) as migrants
    from leaving
    group by projection, scenario, destination_id, year, sex
),

moves as (
    select * from leaving
    union all by name
    select
        projection,
        scenario,
        territory_id as destination_id,
        year,
        sex,
        ends.arrivals - coalesce(paired.migrants, 0) as migrants
    from ends
    left join paired using (projection, scenario, territory_id, year, sex)
)

select
    projection,
    scenario,
    origin_id,
    destination_id,
    year,
    sex,
    migrants,
    projection || '/' || scenario as series_key
from moves
where migrants > 1e-6
