{{ config(materialized='popduck_table') }}

select
    measure,
    source,
    territory_id,
    year,
    bool_and(sex is not null) as has_sex,
    bool_and(age_from is not null) as has_age,
    bool_and(subgroup is not null) as has_subgroup,
    bool_or(by_cohort) as by_cohort,
    sum(value) as total,
    min(file) as file,
    min(counted_on) as counted_on
from {{ ref('popduck', 'reported_counts') }}
group by all
