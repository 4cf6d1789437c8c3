{{ config(materialized='popduck_table') }}

with stocks as (
    select
        territory_id,
        year,
        sum(population) as population,
        min(counted_on) as counted_on
    from {{ ref('popduck', 'stocks') }}
    where is_default
    group by all
),

closing_stocks as (
    select * replace (year - 1 as year) from stocks
),

flows as (
    select
        territory_id,
        year,
        sum(total) filter (flow = 'births') as births,
        sum(total) filter (flow = 'deaths') as deaths,
        sum(total) filter (flow = 'immigration') as immigrants,
        sum(total) filter (flow = 'emigration') as emigrants,
        sum(total) filter (flow = 'marriages') as marriages
    from {{ ref('popduck', 'flow_totals') }}
    group by all
)

select
    territory_id,
    year,
    stocks.population,
    stocks.counted_on,
    -- Counts on different days of the year are not the two ends of one year.
    if(abs(closing_stocks.counted_on - stocks.counted_on - 365.5) > 2, null, closing_stocks.population)
        as population_end,
    flows.* exclude (territory_id, year)
from stocks
full join flows using (territory_id, year)
left join closing_stocks using (territory_id, year)
