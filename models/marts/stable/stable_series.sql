select
    family,
    series,
    fertility_mean_age,
    count(*) as populations,
    count(*) filter (repeat_kind = 'repeat') as repeats,
    count(*) filter (repeat_kind = 'near') as near_repeats,
    min(growth_rate) as min_growth_rate,
    max(growth_rate) as max_growth_rate,
    min(gross_reproduction) as min_gross_reproduction,
    max(gross_reproduction) as max_gross_reproduction
from {{ ref('popduck', 'stable_populations') }}
group by family, series, fertility_mean_age
order by family, series
