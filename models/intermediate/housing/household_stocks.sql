{{ config(materialized='view') }}

-- Only the user can say that people live outside households, so those found in a pyramid stay in.
select
    projection,
    territory_id,
    year,
    sex,
    population,
    ages
from {{ ref('popduck', 'ordinary_stocks') }}
union all
select
    projection,
    territory_id,
    year,
    sex,
    list_sum(found) as population,
    found as ages
from {{ ref('popduck', 'special_stocks') }}
where scenario is null and list_sum(found) > 0
