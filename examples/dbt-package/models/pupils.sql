select
    territories.name,
    children.year,
    round(children.population)::integer as pupils
from {{ ref('popduck', 'school_age_population') }} as children
inner join {{ ref('planning', 'territories') }} as territories using (territory_id)
where children.series = 'towns' and children.scenario = 'medium' and children.ages = '6-11'
