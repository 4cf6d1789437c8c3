with projections as (
    select * from {{ ref('popduck', 'stg_projections') }}
    where use_latest_events
),

halves as (
    select
        flow,
        territory_id,
        year,
        half,
        sum(count) as events
    from {{ ref('popduck', 'flows') }}
    where flow != 'marriages' and exists (from projections)
    group by flow, territory_id, year, half, is_margin
    union all by name
    select
        'net_migration' as flow,
        territory_id,
        year,
        half,
        sum(migrants) as events
    from {{ ref('popduck', 'stg_net_migration') }}
    group by territory_id, year, half, is_margin
),

years as (
    select
        flow,
        territory_id,
        year,
        max(events) filter (half = 1) as first_half,
        max(events) filter (half = 2) as second_half,
        max(events) filter (half is null) as whole_year
    from halves
    group by all
),

-- INE's nowcast. Arrivals and departures keep the past ratio of second halves to first. Other events take
-- last year's second half. With no such past, the halves are taken to be alike.
nowcasts as (
    select
        flow,
        territory_id,
        year,
        first_half + coalesce(
            case
                when flow in ('immigration', 'emigration')
                    then first_half * sum(second_half) filter (first_half > 0) over past
                        / sum(first_half) filter (first_half > 0 and second_half is not null) over past
                else last(coalesce(second_half, whole_year / 2)) over last_year
            end,
            first_half
        ) as total
    from years
    window
        past as (partition by flow, territory_id order by year range between 5 preceding and 1 preceding),
        last_year as (partition by flow, territory_id order by year range between 1 preceding and 1 preceding)
    qualify first_half is not null and second_half is null and whole_year is null
),

summed_nowcasts as (
    select * from nowcasts
    union all by name
    select
        parts.flow,
        parts.ancestor_id as territory_id,
        parts.year,
        sum(parts.total * parts.share) as total
    from ({{ complete_parts('nowcasts', ['flow', 'year']) }}) as parts
    anti join years
        on parts.flow = years.flow and parts.ancestor_id = years.territory_id and parts.year = years.year
    group by all
),

registered as (
    select * from {{ ref('popduck', 'flow_totals') }}
    union all by name
    select * from summed_nowcasts
    union all by name
    select
        'net_migration' as flow,
        territory_id,
        year,
        sum(migrants) as total
    from {{ ref('popduck', 'registered_balances') }}
    group by all
),

-- An ancestor's figures count only if they are its own, and not the sum of its parts'.
places as (
    select
        projection,
        territory_id,
        true as is_member
    from {{ ref('popduck', 'projection_territories') }}
    union all
    select distinct
        projection,
        ancestor_id as territory_id,
        false as is_member
    from {{ ref('popduck', 'projection_aggregates') }}
),

latest as (
    select
        projection,
        registered.*,
        places.is_member and methods.migration not in ('residual', 'none') as has_gross_flows
    from registered
    inner join places using (territory_id)
    inner join projections using (projection)
    inner join {{ ref('popduck', 'migration_methods') }} as methods using (projection)
    left join years using (flow, territory_id, year)
    where year between projections.base_year and projections.horizon - 1
        and (places.is_member or years.flow is not null) and flow != 'marriages'
        and not (methods.has_partial_flows and flow in ('immigration', 'emigration'))
)

select
    * exclude (flow, has_gross_flows),
    replace(flow, 'gration', 'grants') as measure
from latest
where flow in ('births', 'deaths') or (has_gross_flows and flow != 'net_migration')
union all by name
select
    projection,
    territory_id,
    year,
    coalesce(
        sum(total) filter (flow = 'immigration') - sum(total) filter (flow = 'emigration'),
        sum(total) filter (flow = 'net_migration')
    ) as total,
    'net_migration' as measure
from latest
group by projection, territory_id, year
having bool_or(flow = 'net_migration') or count(distinct flow) filter (flow like '%migration') = 2
