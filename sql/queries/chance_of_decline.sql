-- How likely is each municipality to be smaller in 2045 than in 2025?
select
    territories.name,
    avg((later.population < today.population)::int) as chance
from projected_trajectories as later
inner join projected_trajectories as today using (projection, scenario, trajectory, territory_id)
inner join territories using (territory_id)
where later.projection = 'municipal' and later.scenario = 'medium' and later.level = 'municipality'
    and later.year = 2045 and today.year = 2025
group by territories.name
order by chance desc, territories.name asc
