with roots as (
    select
        territory_id,
        arg_max(ancestor_id, depth) as root_id
    from {{ ref('popduck', 'lineage') }}
    where not is_zone
    group by all
)

select
    areas.projection,
    areas.territory_id,
    areas.area_id,
    roots.root_id,
    sum(stocks.population) as population
from {{ ref('popduck', 'stg_control_areas') }} as areas
inner join roots on areas.territory_id = roots.territory_id
inner join {{ ref('popduck', 'stg_projections') }} as projections on areas.projection = projections.projection
inner join {{ ref('popduck', 'projection_stocks') }} as stocks
    on areas.projection = stocks.projection and areas.territory_id = stocks.territory_id
        and projections.base_year = stocks.year
group by all
