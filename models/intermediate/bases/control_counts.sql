{{ config(materialized='popduck_table') }}

with areas as (
    select distinct
        pairs.projection,
        pairs.scenario,
        pairs.parent_scenario,
        projections.parent,
        members.area_id,
        projections.base_year,
        coalesce(projections.parent_source, projections.source) as source
    from {{ ref('popduck', 'stg_scenarios') }} as pairs
    inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
    inner join {{ ref('popduck', 'projection_territories') }} as members using (projection)
),

published as (
    select
        'population' as measure,
        * rename (population as value)
    from {{ ref('popduck', 'stg_published_population') }}
    where not is_margin
    union all by name
    select * from (
        unpivot {{ ref('popduck', 'stg_published_components') }}
        on births, deaths, immigrants, emigrants
        into name measure value value
    )
)

select
    areas.projection,
    areas.scenario,
    areas.area_id,
    published.measure,
    published.year,
    published.sex,
    published.age_from,
    published.age_to,
    published.by_cohort,
    published.value
from areas
inner join published
    on areas.parent = published.projection and areas.parent_scenario = published.scenario
        and areas.area_id = published.territory_id
where published.year >= areas.base_year and published.value is not null
union all
select
    areas.projection,
    areas.scenario,
    areas.area_id,
    counts.measure,
    counts.year,
    counts.sex,
    counts.age_from,
    counts.age_to,
    counts.by_cohort,
    sum(counts.value) as value
from areas
inner join {{ ref('popduck', 'counts') }} as counts on areas.area_id = counts.territory_id
semi join {{ ref('popduck', 'stocks') }} as stocks
    on counts.source = stocks.source and counts.territory_id = stocks.territory_id
        and counts.year = stocks.year and coalesce(areas.source = stocks.source, stocks.is_default)
where areas.parent = 'observed' and counts.measure = 'population' and counts.year >= areas.base_year
group by all
