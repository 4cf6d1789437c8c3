with limits as (
    select
        providers.territory_id,
        providers.level,
        limits.*
    from {{ ref('popduck', 'inherited_rates') }} as providers
    inner join {{ ref('popduck', 'stable_limits') }} as limits
        using (series, scenario, year, mortality_from, fertility_from)
),

stocks as (
    select
        'observed' as series,
        'observed' as scenario,
        *
    from {{ ref('popduck', 'stocks') }}
    where is_default
    union all by name
    select
        projection as series,
        columns('^(scenario|territory_id|year|sex|population|ages)$')
    from {{ ref('popduck', 'runs') }}
    where has_rates and mortality is not null
),

-- Not `if(female, ages, null)`: list_dot_product refuses the lists that a condition leaves null.
weighed as (
    select
        limits.* exclude (male_shares, female_shares, size_weights, momentum_weights),
        sum(stocks.population) as population,
        sum(list_dot_product(stocks.ages, limits.size_weights)) filter (stocks.sex = 'female')
            as stable_equivalent,
        sum(list_dot_product(stocks.ages, limits.momentum_weights)) filter (stocks.sex = 'female')
            as stationary_population
    from limits
    left join stocks using (series, scenario, territory_id, year)
    group by all
)

select
    series,
    scenario,
    territory_id,
    level,
    year,
    gross_reproduction,
    net_reproduction,
    intrinsic_growth_rate,
    intrinsic_birth_rate,
    intrinsic_death_rate,
    generation_length,
    population,
    stable_equivalent,
    stationary_population / nullif(population, 0) as momentum,
    mortality_from,
    fertility_from
from weighed
order by series, scenario, territory_id, year
