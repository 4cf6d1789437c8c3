{{ config(materialized='popduck_table') }}

with cells as (
    select
        *,
        age_summary(ages) as summary
    from {{ ref('popduck', 'published_stocks') }}
),

stocks as (
    select
        series,
        scenario,
        territory_id,
        year,
        {{ stock_figures() }},
        nullif(median_age(sum_by_age(list(ages order by sex) filter (ages is not null))), 'nan')
            as median_age,
        bool_or(not list_has_all(age_starts, range(86)::integer[])) as uses_graduated_ages,
        lead(sum(population)) over next_year as next_population,
        lead(year) over next_year = year + 1 as has_next_year
    from cells
    group by series, scenario, territory_id, year
    window next_year as (partition by series, scenario, territory_id order by year)
),

flows as (
    select
        projection as series,
        scenario,
        territory_id,
        year,
        sum(births) as births,
        sum(deaths) as deaths,
        sum(net_migration) as net_migration
    from {{ ref('popduck', 'published_flows') }}
    group by all
),

rates as (
    {{ rate_figures(ref('popduck', 'published_schedules'), ['series', 'scenario', 'territory_id']) }}
),

stated as (
    pivot (select * rename (projection as series) from {{ ref('popduck', 'stg_published_indicators') }})
    on indicator in ('total_fertility', 'mean_age_at_birth', 'life_expectancy_male', 'life_expectancy_female')
    using max(value)
    group by series, scenario, territory_id, year
),

figures as (
    select
        *,
        case when stocks.has_next_year then stocks.next_population end as population_end
    from stocks
    full join flows using (series, scenario, territory_id, year)
    full join stated using (series, scenario, territory_id, year)
)

select
    figures.* exclude (next_population, has_next_year) replace (
        coalesce(
            figures.net_migration,
            figures.population_end - figures.population - figures.births + figures.deaths
        ) as net_migration,
        coalesce(figures.total_fertility, rates.total_fertility) as total_fertility,
        coalesce(figures.mean_age_at_birth, rates.mean_age_at_birth) as mean_age_at_birth,
        coalesce(figures.life_expectancy_male, rates.life_expectancy_male) as life_expectancy_male,
        coalesce(figures.life_expectancy_female, rates.life_expectancy_female) as life_expectancy_female
    ),
    rates.life_expectancy_65_male,
    rates.life_expectancy_65_female,
    places.level,
    figures.population_end - figures.population as growth
from figures
left join rates using (series, scenario, territory_id, year)
inner join {{ ref('popduck', 'places') }} as places using (territory_id)
union all by name
select * from {{ ref('popduck', 'edition_figures') }}
order by series, scenario, territory_id, year
