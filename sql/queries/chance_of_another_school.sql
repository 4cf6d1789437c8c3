-- How likely is each municipality to have 150 more children aged 6 to 11 than today, at some time up to 2035?
with children as (
    select
        territory_id,
        trajectory,
        max(value) - arg_min(value, year) as most_gained
    from trajectory_values
    where projection = 'municipal' and scenario = 'medium' and level = 'municipality'
        and measure = 'aged_6_11' and year <= 2035
    group by territory_id, trajectory
)

select
    territories.name,
    avg((children.most_gained >= 150)::int) as chance
from children
inner join territories using (territory_id)
group by territories.name
order by chance desc, territories.name asc
