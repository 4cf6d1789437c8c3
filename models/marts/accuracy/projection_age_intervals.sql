{{ config(materialized='view') }}

with counts as (
    select
        widths.*,
        figures.scenario,
        figures.level,
        case widths.age_group
            when 'school' then figures.school
            when 'working' then figures.working
            when 'old' then figures.old
        end as population
    from {{ ref('popduck', 'range_widths') }} as widths
    inner join {{ ref('popduck', 'projected_figures') }} as figures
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
    {{ age_label('age_from', 'age_to') }} as ages,
    population,
    {{ range_limits('population') }},
    is_conditional,
    is_beyond_history,
    errors_of
from counts
