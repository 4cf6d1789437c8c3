select
    totals.territory_id,
    totals.level,
    totals.year,
    count(*)::integer as variants,
    min(totals.population) as lowest,
    avg(totals.population) as mean,
    max(totals.population) as highest
from {{ ref('popduck', 'projected_figures') }} as totals
inner join {{ ref('popduck', 'stg_projections') }} as projections on totals.series = projections.projection
where projections.projects = 'shares'
group by totals.territory_id, totals.level, totals.year
