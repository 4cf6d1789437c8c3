-- Only the user can say that people live outside households, so those found in a pyramid stay in.
select
    projection,
    territory_id,
    year,
    sex,
    subgroup,
    false as is_found,
    population,
    ages
from {{ ref('popduck', 'ordinary_stocks') }}
union all
select
    projection,
    territory_id,
    year,
    sex,
    null as subgroup,
    true as is_found,
    list_sum(found) as population,
    found as ages
from {{ ref('popduck', 'special_stocks') }}
where scenario is null and list_sum(found) > 0
