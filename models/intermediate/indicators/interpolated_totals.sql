with stocks as (
    select * from {{ ref('popduck', 'yearly_totals') }}
    where population is not null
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
