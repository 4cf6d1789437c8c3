select
    projection,
    members.territory_id,
    sum(members.population) over (partition by projection, members.area_id) - members.population
        as rest_of_area
from {{ ref('popduck', 'projection_territories') }} as members
inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
where projections.control is not null
