with figures as (
    select
        'observed' as series,
        'observed' as scenario,
        'observed' as kind,
        year,
        population,
        under_5
    from {{ ref('observed_figures') }}
    union all
    select
        series,
        scenario,
        'projected' as kind,
        year,
        population,
        under_5
    from {{ ref('projected_figures') }}
    union all
    select
        series,
        scenario,
        'published' as kind,
        year,
        population,
        under_5
    from {{ ref('published_figures') }}
)

select
    series,
    scenario,
    series || '/' || scenario as series_key,
    kind,
    min(year) filter (population is not null) as first_year,
    max(year) filter (population is not null) as last_year,
    count(under_5) > 0 as has_ages
from figures
group by series, scenario, kind
order by kind, series, scenario
