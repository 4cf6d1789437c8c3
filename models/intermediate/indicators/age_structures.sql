select
    'observed' as series,
    'observed' as scenario,
    territory_id,
    places.level,
    stocks.year,
    stocks.sex,
    stocks.subgroup,
    stocks.age_starts,
    coalesce(stocks.heaped_ages, stocks.ages) as ages
from {{ ref('popduck', 'stocks') }} as stocks
inner join {{ ref('popduck', 'places') }} as places using (territory_id)
where stocks.is_default
union all by name
select
    projection as series,
    columns('^(scenario|territory_id|level|year|sex|subgroup|ages)$')
from {{ ref('popduck', 'runs') }}
union all by name
select * exclude (population) from {{ ref('popduck', 'published_stocks') }}
union all by name
select
    edition as series,
    places.level,
    columns('^(scenario|territory_id|year|sex|subgroup|ages)$')
from {{ ref('popduck', 'stg_edition_runs') }}
inner join {{ ref('popduck', 'places') }} as places using (territory_id)
