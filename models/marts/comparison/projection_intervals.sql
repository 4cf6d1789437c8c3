with figures as (
    select
        series as projection,
        scenario,
        territory_id,
        level,
        year,
        population,
        'population' as measure
    from {{ ref('popduck', 'projected_figures') }}
)

select
    projection,
    scenario,
    territory_id,
    figures.level,
    year,
    figures.population,
    {{ range_limits('figures.population') }},
    projection || '/' || scenario as series_key
from figures
inner join {{ ref('popduck', 'range_widths') }} as widths using (projection, territory_id)
left join {{ ref('popduck', 'drawn_quantiles') }} as quantiles
    using (projection, scenario, territory_id, year, measure)
where widths.age_group = 'total' and widths.base_year < year
union all by name
select
    edition as projection,
    scenario,
    territory_id,
    places.level,
    year,
    sum(editions.population) as population,
    any_value(columns('^(lower_|upper_|is_conditional|is_beyond_history|errors_of)')),
    edition || '/' || scenario as series_key
from {{ ref('popduck', 'stg_edition_runs') }} as editions
inner join {{ ref('popduck', 'places') }} as places using (territory_id)
where editions.errors_of is not null
group by edition, scenario, territory_id, places.level, year
