select
    town_code as territory_id,
    year,
    sex,
    age_group as age,
    population
from {{ ref('register') }}
unpivot (population for sex in (men as 'male', women as 'female'))
