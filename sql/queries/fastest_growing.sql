-- Which municipalities grow most? Like the other queries here, it is written for the demo.
select
    territories.name,
    round(sum(totals.population) filter (totals.year = 2025)) as in_2025,
    round(sum(totals.population) filter (totals.year = 2045)) as in_2045,
    round(100 * (in_2045 / in_2025 - 1), 1) as percent
from projected_totals as totals
inner join territories using (territory_id)
where totals.projection = 'municipal' and totals.scenario = 'medium' and totals.level = 'municipality'
group by territories.territory_id, territories.name
order by percent desc
limit 5
