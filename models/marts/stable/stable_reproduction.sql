select
    population_id,
    family,
    series,
    life_expectancy,
    growth_rate,
    unnest(mean_ages) as fertility_mean_age,
    unnest(gross_by_mean_age) as gross_reproduction,
    unnest(net_by_mean_age) as net_reproduction
from {{ ref('popduck', 'network_populations') }}
where is_within_limits
order by family asc, life_expectancy asc, growth_rate desc, population_id asc, fertility_mean_age desc
