{{ config(materialized='popduck_table') }}

-- Each projected territory stands for itself, and for a share of each area that it is in.
with parts as (
    select
        projection,
        territory_id,
        territory_id as ancestor_id,
        1.0 as share
    from {{ ref('popduck', 'projection_territories') }}
    union all by name
    select * exclude (level) from {{ ref('popduck', 'projection_aggregates') }}
),

counts as (
    select
        projection,
        territory_id,
        year,
        sum(stocks.population) as population,
        sum(stocks.ages[1]) filter (stocks.age_starts[2] = 1) as infants
    from {{ ref('popduck', 'projection_stocks') }} as stocks
    where (projection, territory_id) in (select (parts.projection, parts.ancestor_id) from parts)
    group by all
),

spans as (
    select
        projection,
        territory_id,
        infants,
        lag(year) over series as first_year,
        year as last_year,
        (population + lag(population) over series) / 2 as people,
        (population - lag(population) over series) / (last_year - first_year) as growth
    from counts
    window series as (partition by projection, territory_id order by year)
),

-- The change between two counts is spread over the years between, unless a boundary or a census broke in.
years as (
    select
        spans.* replace (if(any_value(breaks.year) is null, spans.growth, null) as growth),
        unnest(range(spans.first_year, spans.last_year))::integer as year
    from spans
    left join {{ ref('popduck', 'projection_interruptions') }} as breaks
        on spans.projection = breaks.projection and spans.territory_id = breaks.territory_id
            and breaks.year between spans.first_year and spans.last_year - 1
    group by
        spans.projection, spans.territory_id, spans.infants, spans.first_year, spans.last_year, spans.people,
        spans.growth
),

estimates as (
    select
        projection,
        parts.ancestor_id as territory_id,
        year,
        sum(events * parts.share) filter (component = 'fertility') as births,
        sum(events * parts.share) filter (component = 'mortality') as deaths
    from {{ ref('popduck', 'calibrations') }}
    inner join parts using (projection, territory_id)
    where events is not null
    group by all
),

-- A territory that has merged since has its parts' events among the estimates.
registered as (
    select
        projections.projection,
        balances.*
    from {{ ref('popduck', 'stg_projections') }} as projections
    cross join {{ ref('popduck', 'yearly_balances') }} as balances
    anti join {{ ref('popduck', 'merged_parts') }} using (projection, territory_id)
)

select
    projection,
    territory_id,
    year,
    projections.base_year - year as years_back,
    years.last_year - years.first_year as span,
    years.people,
    years.growth,
    if(year = years.last_year - 1, years.infants, null) as infants,
    coalesce(registered.births, estimates.births) as births,
    coalesce(registered.deaths, estimates.deaths) as deaths,
    coalesce(
        years.growth - coalesce(estimates.births - estimates.deaths, registered.births - registered.deaths),
        if(years.growth is not null, registered.net_migration, null)
    ) as net_migration,
    registered.births is null as has_estimated_births,
    registered.deaths is null as has_estimated_deaths
from years
inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
left join estimates using (projection, territory_id, year)
left join registered using (projection, territory_id, year)
where projections.base_year - year <= 20
