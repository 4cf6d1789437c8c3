-- Back-tests, which end by the latest base year, are not reviewed.
with projections as (
    select * from {{ ref('popduck', 'stg_projections') }}
    qualify horizon > max(base_year) over ()
)

select
    figures.*,
    figures.series as projection,
    figures.year - projections.base_year as years_ahead,
    figures.growth - figures.births + figures.deaths as migrants,
    projections.level = figures.level as is_member
from {{ ref('popduck', 'projected_figures') }} as figures
inner join projections on figures.series = projections.projection
where figures.year <= projections.base_year + 30
