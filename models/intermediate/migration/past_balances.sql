{{ config(materialized='popduck_table') }}

with projections as (
    select * from {{ ref('popduck', 'stg_projections') }}
    where projects != 'shares'
),

totals as (
    select
        projection,
        territory_id,
        year,
        sum(stocks.population) as population,
        sum(stocks.special) as special
    from {{ ref('popduck', 'ordinary_stocks') }} as stocks
    semi join {{ ref('popduck', 'projection_territories') }} using (projection, territory_id)
    semi join projections using (projection)
    group by all
),

spans as (
    select
        projection,
        territory_id,
        lag(year) over series as first_year,
        year as last_year,
        (population + lag(population) over series) / 2 as people,
        (population - lag(population) over series) / (last_year - first_year) as growth,
        (special - lag(special) over series) / (last_year - first_year) as special_growth
    from totals
    window series as (partition by projection, territory_id order by year)
),

-- The change between two counts is spread evenly over the years between, unless any of them is interrupted.
changes as (
    select
        spans.*,
        unnest(range(spans.first_year, spans.last_year))::integer as year
    from spans
    anti join {{ ref('popduck', 'projection_interruptions') }} as breaks
        on spans.projection = breaks.projection and spans.territory_id = breaks.territory_id
            and breaks.year between spans.first_year and spans.last_year - 1
),

events as (
    select
        projection,
        territory_id,
        year,
        sum(events) filter (component = 'fertility')
        - sum(events * (1 - special_share)) filter (component = 'mortality') as natural_growth,
        sum(events * special_share) as special_deaths
    from {{ ref('popduck', 'calibrations') }}
    group by all
),

registered as (
    select
        projection,
        territory_id,
        year,
        sum(total) filter (flow = 'immigration') - sum(total) filter (flow = 'emigration') as net_migration
    from {{ ref('popduck', 'projection_flows') }}
    semi join {{ ref('popduck', 'projection_territories') }} using (projection, territory_id)
    group by all
    having net_migration is not null
),

balances as (
    select
        projection,
        territory_id,
        year,
        sum(migrants) as net_migration
    from {{ ref('popduck', 'recent_balances') }}
    group by all
)

-- Special populations are left out of every balance.
select
    projection,
    territory_id,
    year,
    coalesce(changes.people, members.population) as people,
    coalesce(changes.special_growth, 0) + coalesce(events.special_deaths, 0) as special,
    registered.net_migration - special as registered,
    balances.net_migration - special as registered_balance,
    changes.growth,
    changes.growth - events.natural_growth as residual,
    changes.last_year - changes.first_year as span
from changes
full join registered using (projection, territory_id, year)
full join balances using (projection, territory_id, year)
left join events using (projection, territory_id, year)
inner join projections using (projection)
inner join {{ ref('popduck', 'projection_territories') }} as members using (projection, territory_id)
where projections.base_year - year between 1 and projections.trend_years
    and not list_contains(projections.excluded_years, year)
