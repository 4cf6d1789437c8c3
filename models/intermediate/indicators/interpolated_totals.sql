{{ config(materialized='popduck_view') }}

with stocks as (
    select
        territory_id,
        year,
        min(counted_on) as counted_on,
        sum(population) as population
    from {{ ref('popduck', 'stocks') }}
    where is_default
    group by all
),

gaps as (
    select * from {{ ref('popduck', 'yearly_totals') }}
    where coalesce(births, deaths, marriages) is not null and (population is null or population_end is null)
),

around as (
    {{ counts_around('gaps', 'stocks', ['territory_id']) }}
)

select
    around.territory_id,
    around.year,
    {{ steady_sum('2 * around.weight * around.is_opening::int * stocks.population') }} as january,
    {{ steady_sum('around.weight * stocks.population') }} as mid_year
from around
inner join stocks on around.territory_id = stocks.territory_id and around.stock_year = stocks.year
where around.is_between
group by all
