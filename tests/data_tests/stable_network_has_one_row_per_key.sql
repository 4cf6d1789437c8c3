select
    'network_life_tables' as model,
    family,
    life_expectancy
from {{ ref('network_life_tables') }}
group by family, life_expectancy, sex, age
having count(*) > 1
union all
select
    'network_populations' as model,
    family,
    life_expectancy
from {{ ref('network_populations') }}
group by family, life_expectancy, series, if(series = '1', growth_rate, gross_reproduction)
having count(*) > 1
