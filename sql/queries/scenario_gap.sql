-- What makes the high scenario differ from the low one by 2045?
select
    component,
    round(running_difference) as people
from compare_components('municipal/low', 'municipal/high')
where territory_id = 'AN' and year = 2044
order by people desc
