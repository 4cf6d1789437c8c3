-- In which year does each territory first have more deaths than births?
select
    territories.name,
    min(indicators.year) as first_year
from indicators
inner join territories using (territory_id)
where indicators.series = 'municipal' and indicators.scenario = 'medium' and indicators.natural_growth < 0
group by territories.territory_id, territories.name
order by first_year, territories.name
