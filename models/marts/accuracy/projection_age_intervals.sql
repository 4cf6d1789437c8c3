{{ config(materialized='view') }}

with counts as (
    select
        widths.*,
        figures.scenario,
        figures.level,
        greatest(
            case widths.age_group
                when 'school' then figures.under_15 - figures.under_5
                when 'working' then figures.under_65 - figures.under_15
                when 'old' then figures.population - figures.under_65
            end,
            0
        ) as population
    from {{ ref('range_widths') }} as widths
    inner join {{ ref('projected_figures') }} as figures
        on widths.projection = figures.series and widths.territory_id = figures.territory_id
            and widths.year = figures.year
    where widths.age_group != 'total'
)

select
    projection,
    scenario,
    territory_id,
    level,
    year,
    age_group,
    case age_group when 'school' then '5-14' when 'working' then '15-64' when 'old' then '65+' end as ages,
    population,
    {{ range_limits('population') }},
    is_conditional,
    is_beyond_history,
    errors_of
from counts
