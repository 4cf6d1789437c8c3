with stocks as (
    select
        territory_id,
        year,
        sum(population) as population
    from {{ ref('popduck', 'stocks') }}
    where is_default
    group by all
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
    following.population as population_end,
    flows.* exclude (territory_id, year)
from stocks
full join flows using (territory_id, year)
left join (
    select * replace (next_year.year - 1 as year) from stocks as next_year
) as following using (territory_id, year)
