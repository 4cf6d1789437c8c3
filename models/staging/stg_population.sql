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
-- A count with a blank cell would be too low, so the territory is taken not to have been counted that year.
anti join (
    select distinct
        source as blank_source,
        territory_id as blank_id,
        year as blank_year
    from {{ source('input', 'population') }}
    where population is null and reference_date is null and not is_margin
) as blanks on source is not distinct from blank_source and territory_id = blank_id and year = blank_year
where reference_date is null
