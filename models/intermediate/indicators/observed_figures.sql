with cells as (
    select
        *,
        age_summary(ages) as summary
    from {{ ref('popduck', 'stocks') }}
    where is_default
),

stocks as (
    select
        source,
        territory_id,
        year,
        {{ stock_figures() }},
        nullif(median_age(sum_by_age(list(ages order by sex, subgroup) filter (ages is not null))), 'nan')
            as median_age,
        bool_or(not list_has_all(age_starts, range(86)::integer[])) as uses_graduated_ages
    from cells
    group by source, territory_id, year
),

schedules as (
    select
        *,
        if(component = 'mortality', rates, null) as death_rates
    from {{ ref('popduck', 'schedules') }}
    where subgroup is null
),

lives as (
    select
        *,
        nullif(life_expectancy(death_rates, 0), 'infinity') as at_birth,
        nullif(life_expectancy(death_rates, 65), 'infinity') as at_65
    from schedules
),

rates as (
    select
        territory_id,
        year,
        max(list_sum(rates)) filter (component = 'fertility') as total_fertility,
        max(list_dot_product(rates, range(101)::double[]) / nullif(list_sum(rates), 0) + 0.5)
        filter (component = 'fertility') as mean_age_at_birth,
        max(at_birth) filter (sex = 'male') as life_expectancy_male,
        max(at_birth) filter (sex = 'female') as life_expectancy_female,
        max(at_65) filter (sex = 'male') as life_expectancy_65_male,
        max(at_65) filter (sex = 'female') as life_expectancy_65_female
    from lives
    group by all
)

select
    territory_id,
    places.level,
    year,
    stocks.* exclude (source, territory_id, year),
    foreigners.foreigners,
    balances.births,
    balances.deaths,
    balances.marriages,
    balances.net_migration,
    balances.population_end,
    balances.growth,
    rates.* exclude (territory_id, year)
from {{ ref('popduck', 'yearly_balances') }} as balances
left join stocks using (territory_id, year)
left join {{ ref('popduck', 'foreigners') }} as foreigners using (source, territory_id, year)
full join rates using (territory_id, year)
inner join {{ ref('popduck', 'places') }} as places using (territory_id)
order by territory_id, year
