select
    projection,
    members.root_id,
    past.year,
    any_value(past.root_fertility) as total_fertility,
    round(sum(past.events)) as births
from {{ ref('popduck', 'calibrations') }} as past
inner join {{ ref('popduck', 'projection_territories') }} as members using (projection, territory_id)
where past.root_fertility is not null
group by all
