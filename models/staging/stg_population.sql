{{ config(materialized='view') }}

select
    coalesce(source, '') as source,
    territory_id,
    year,
    sex,
    age_from,
    age_to,
    subgroup,
    population,
    is_margin,
    file
from {{ source('input', 'population') }}
where reference_date is null
