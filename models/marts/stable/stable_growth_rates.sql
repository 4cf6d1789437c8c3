select
    family,
    series,
    life_expectancy,
    gross_reproduction,
    net_reproduction,
    first_approximation,
    second_approximation,
    exact_root,
    population_id
from {{ ref('popduck', 'network_populations') }}
where series != '1'
order by family, life_expectancy, gross_reproduction, series
