{{ config(materialized='popduck_view') }}

select
    'observed' as series,
    'observed' as scenario,
    stocks.territory_id,
    places.level,
    stocks.year,
    stocks.sex,
    stocks.age_starts,
    coalesce(stocks.heaped_ages, stocks.ages) as ages
from {{ ref('popduck', 'stocks') }} as stocks
inner join {{ ref('popduck', 'places') }} as places on stocks.territory_id = places.territory_id
where stocks.is_default
union all
select
    projection as series,
    scenario,
    territory_id,
    level,
    year,
    sex,
    null::integer[] as age_starts,
    ages
from {{ ref('popduck', 'runs') }}
union all
select
    series,
    scenario,
    territory_id,
    level,
    year,
    sex,
    age_starts,
    ages
from {{ ref('popduck', 'published_stocks') }}
union all
select
    edition as series,
    scenario,
    territory_id,
    places.level,
    year,
    sex,
    null::integer[] as age_starts,
    ages
from {{ ref('popduck', 'stg_edition_runs') }}
inner join {{ ref('popduck', 'places') }} as places using (territory_id)
