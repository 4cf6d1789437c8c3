{{ config(materialized='popduck_table') }}

with projections as (
    select * from {{ ref('popduck', 'stg_projections') }}
    where projects = 'shares'
),

own as (
    select
        projection,
        territory_id,
        year,
        sum(population) as population
    from {{ ref('popduck', 'counted_stocks') }}
    semi join projections using (projection)
    group by all
),

areas as (
    select
        projections.projection,
        stocks.territory_id,
        stocks.year,
        sum(stocks.population) as population
    from projections
    inner join {{ ref('popduck', 'stocks') }} as stocks
        on coalesce(
                stocks.source = coalesce(projections.parent_source, projections.source), stocks.is_default
            )
    group by all
),

shares as (
    select
        members.projection,
        members.territory_id,
        members.area_id,
        own.year,
        own.population,
        areas.population as area_population,
        own.population / nullif(areas.population, 0) as share
    from {{ ref('popduck', 'projection_territories') }} as members
    inner join own using (projection, territory_id)
    inner join areas
        on members.projection = areas.projection and members.area_id = areas.territory_id
            and own.year = areas.year
),

ratios as (
    select
        *,
        lag(year) over series as previous_year,
        pow(share / nullif(lag(share) over series, 0), 1 / (year - lag(year) over series)) as ratio
    from shares
    window series as (partition by projection, territory_id order by year)
)

-- A ratio across a boundary change or a census break is not a trend.
select
    ratios.* exclude (previous_year, ratio),
    if(count(interruptions.year) = 0, any_value(ratios.ratio), null) as ratio,
    coalesce(bool_or(interruptions.is_boundary_change), false) as has_new_boundary
from ratios
left join {{ ref('popduck', 'projection_interruptions') }} as interruptions
    on ratios.projection = interruptions.projection and ratios.territory_id = interruptions.territory_id
        and interruptions.year between ratios.previous_year and ratios.year - 1
group by all
