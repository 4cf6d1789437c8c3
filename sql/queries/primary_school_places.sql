-- How many children of 6 to 11 will each school district have, at least and at most?
select
    territories.name,
    children.year,
    round(min(children.population)) as lowest_scenario,
    round(max(children.population)) as highest_scenario
from age_band(6, last_age := 11) as children
inner join territories using (territory_id)
where children.series = 'municipal' and territories.is_zone and children.year % 5 = 0
group by territories.name, children.year
order by territories.name, children.year
