select
    family,
    life_expectancy,
    max(ex) filter (sex = 'male') as male_life_expectancy,
    max(ex) filter (sex = 'female') as female_life_expectancy,
    max(qx) filter (sex is null) as infant_mortality,
    max(parameter) filter (sex = 'male') as male_parameter,
    max(parameter) filter (sex = 'female') as female_parameter,
    bool_or(is_extrapolated) as is_extrapolated
from {{ ref('popduck', 'network_life_tables') }}
where age = 0
group by family, life_expectancy
order by family, life_expectancy
