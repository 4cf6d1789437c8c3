{{ config(materialized='popduck_table') }}

select
    areas.projection,
    areas.territory_id,
    areas.area_id,
    tiers.root_id,
    sum(stocks.population) as population
from {{ ref('popduck', 'stg_control_areas') }} as areas
inner join {{ ref('popduck', 'tiers') }} as tiers using (territory_id)
inner join {{ ref('popduck', 'stg_projections') }} as projections on areas.projection = projections.projection
inner join {{ ref('popduck', 'projection_stocks') }} as stocks
    on areas.projection = stocks.projection and areas.territory_id = stocks.territory_id
        and projections.base_year = stocks.year
group by all
