{{ config(materialized='view') }}

select
    widths.projection,
    figures.scenario,
    widths.territory_id,
    figures.level,
    figures.year,
    figures.population,
    {{ range_limits('figures.population') }}
from {{ ref('popduck', 'range_widths') }} as widths
inner join {{ ref('popduck', 'projected_figures') }} as figures
    on widths.projection = figures.series and widths.territory_id = figures.territory_id
        and widths.base_year < figures.year
where widths.age_group = 'total'
