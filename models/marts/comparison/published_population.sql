select
    published.projection,
    published.scenario,
    published.territory_id,
    places.level,
    published.year,
    published.sex,
    {{ age_label('published.age_from', 'published.age_to') }} as age,
    published.age_from,
    published.age_to,
    published.population,
    published.projection || '/' || published.scenario as series_key
from {{ ref('popduck', 'stg_published_population') }} as published
inner join {{ ref('popduck', 'places') }} as places using (territory_id)
where not published.is_margin and published.population is not null
order by
    published.projection, published.scenario, published.territory_id, published.year, published.sex,
    published.age_from
