with limits as (
    select
        holders.territory_id,
        holders.level,
        limits.*
    from {{ ref('rate_holders') }} as holders
    inner join {{ ref('stable_limits') }} as limits
        on holders.series = limits.series
            and holders.scenario = limits.scenario
            and holders.year = limits.year
            and holders.mortality_from = limits.mortality_from
            and holders.fertility_from = limits.fertility_from
),

stocks as (
    select
        'observed' as series,
        'observed' as scenario,
        territory_id,
        year,
        sex,
        population,
        ages
    from {{ ref('stocks') }}
    where is_default
    union all
    select
        projection as series,
        scenario,
        territory_id,
        year,
        sex,
        population,
        ages
    from {{ ref('runs') }}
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
    left join stocks
        on limits.series = stocks.series
            and limits.scenario = stocks.scenario
            and limits.territory_id = stocks.territory_id
            and limits.year = stocks.year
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
