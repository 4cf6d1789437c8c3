with counts as (
    select
        projection,
        runs.scenario,
        territory_id,
        runs.level,
        runs.year,
        widths.age_group,
        format('aged_{}_{}', widths.age_from, coalesce(widths.age_to::varchar, 'plus')) as measure,
        sum(list_sum(list_slice(runs.ages, widths.age_from + 1, coalesce(widths.age_to + 1, -1))))
            as population
    from {{ ref('popduck', 'range_widths') }} as widths
    inner join {{ ref('popduck', 'runs') }} as runs using (projection, territory_id)
    where widths.age_group != 'total' and runs.year > widths.base_year
    group by all
)

select
    projection,
    scenario,
    territory_id,
    counts.level,
    year,
    age_group,
    {{ age_label('age_from', 'age_to') }} as ages,
    counts.population,
    {{ range_limits('population') }},
    projection || '/' || scenario as series_key
from counts
inner join {{ ref('popduck', 'range_widths') }} using (projection, territory_id, age_group)
left join {{ ref('popduck', 'drawn_quantiles') }} as quantiles
    using (projection, scenario, territory_id, year, measure)
