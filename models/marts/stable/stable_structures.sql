with cells as (
    select
        population_id,
        family,
        series,
        life_expectancy,
        growth_rate,
        unnest(people) as population_share,
        unnest(deaths) as death_share,
        unnest(fertility) as fertility_rate,
        generate_subscripts(people, 1) as position
    from {{ ref('popduck', 'network_populations') }}
    where is_within_limits
),

age_groups as (
    select
        sex,
        age,
        age_to,
        row_number() over (order by sex desc, age asc) as position
    from {{ ref('popduck', 'stable_life_tables') }}
    where sex is not null
    group by sex, age, age_to
)

select
    cells.population_id,
    cells.family,
    cells.series,
    cells.life_expectancy,
    cells.growth_rate,
    age_groups.sex,
    age_groups.age,
    age_groups.age_to,
    cells.population_share,
    cells.death_share,
    case when age_groups.age > 0 then cells.death_share end
    / sum(cells.death_share) filter (age_groups.age > 0) over (partition by cells.population_id)
        as death_share_without_infants,
    cells.fertility_rate
from cells
inner join age_groups on cells.position = age_groups.position
order by cells.population_id, cells.position
