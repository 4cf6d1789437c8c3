select
    family,
    life_expectancy,
    sex,
    age::integer as age,
    (lead(age) over (partition by family, life_expectancy, sex order by age) - 1)::integer as age_to,
    mx,
    ax,
    qx,
    lx,
    dx,
    person_years,
    years_left,
    ex
from {{ ref('popduck', 'network_life_tables') }}
order by family, life_expectancy, sex, age
