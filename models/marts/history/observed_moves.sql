select
    origin_id,
    destination_id,
    year,
    sex,
    {{ age_label('age_from', 'age_to') }} as age,
    age_from,
    age_to,
    by_cohort,
    sum(migrants) as migrants
from {{ ref('popduck', 'stg_moves') }}
where not is_margin and migrants is not null
group by origin_id, destination_id, year, sex, age_from, age_to, by_cohort
