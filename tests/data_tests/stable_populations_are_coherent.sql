{% call when_built() %}
{#- Sáez's checks (§9 a and b, §10), worked again from the published tables. -#}
with populations as (
    select * from {{ ref('popduck', 'stable_populations') }}
),

settings as (
    select coalesce(settings::json ->> '$.stable_populations.root', 'exact') = 'exact' as is_exact
    from {{ ref('popduck', 'stg_study') }}
),

-- Formula 13, with every term discounted at the population's growth rate.
sums as (
    select
        structures.population_id,
        sum(
            exp(-structures.growth_rate * (structures.age + 2.5))
            * life_tables.person_years * structures.fertility_rate
        ) / max(life_tables.lx) as children,
        sum(structures.population_share) as people,
        sum(structures.death_share) as deaths
    from {{ ref('popduck', 'stable_structures') }} as structures
    inner join {{ ref('popduck', 'stable_life_tables') }} as life_tables
        on structures.family = life_tables.family
            and structures.life_expectancy = life_tables.life_expectancy
            and structures.sex = life_tables.sex
            and structures.age = life_tables.age
    group by structures.population_id
),

reproduction as (
    select * from {{ ref('popduck', 'stable_reproduction') }}
),

gaps as (
    select
        populations.population_id,
        sums.children * populations.gross_reproduction / populations.total_fertility as lotka_sum,
        reproduction.gross_reproduction / populations.gross_reproduction as recovered,
        abs(sums.people - 1) + abs(sums.deaths - 1) as unshared,
        settings.is_exact or populations.series = '1' as is_exact
    from populations
    cross join settings
    left join sums on populations.population_id = sums.population_id
    left join reproduction
        on populations.population_id = reproduction.population_id
            and populations.fertility_mean_age = reproduction.fertility_mean_age
)

-- An approximate root misses 1 by its own error, and the R recovered from it makes up for that exactly.
select
    population_id,
    case
        when not coalesce(abs(lotka_sum * if(is_exact, 1, recovered) - 1) < 1e-9, false)
            then 'Lotka''s sum is not the radix'
        when is_exact and not coalesce(abs(recovered - 1) < 1e-9, false) then 'R is not recovered'
        when not coalesce(unshared < 1e-9, false) then 'the structures do not add up to 1'
    end as fault
from gaps
where fault is not null
union all
-- R rises by exp(gap × age) for a gap in r, and no mother is 50.
select
    populations.population_id,
    'it repeats a population with another R' as fault
from populations
inner join reproduction as own on populations.population_id = own.population_id
inner join reproduction as repeated
    on populations.repeat_of = repeated.population_id and own.fertility_mean_age = repeated.fertility_mean_age
where abs(ln(own.gross_reproduction / repeated.gross_reproduction))
    > 50 * abs(own.growth_rate - repeated.growth_rate) + 1e-9
{% endcall %}
