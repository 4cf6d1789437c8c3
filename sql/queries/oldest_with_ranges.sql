-- How many people of 65 and over should each municipality plan for in 2035?
select
    territories.name,
    round(ranges.lower_80) as at_least,
    round(ranges.population) as expected,
    round(ranges.upper_80) as at_most
from projection_age_intervals as ranges
inner join territories using (territory_id)
where ranges.projection = 'municipal' and ranges.scenario = 'medium' and ranges.ages = '65+'
    and ranges.year = 2035 and ranges.level = 'municipality'
order by expected desc
