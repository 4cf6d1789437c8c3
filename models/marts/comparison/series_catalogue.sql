with figures as (
    select
        'observed' as series,
        'observed' as scenario,
        'observed' as kind,
        territory_id,
        year,
        population,
        under_5
    from {{ ref('popduck', 'observed_figures') }}
    union all by name
    select
        columns('^(series|scenario|territory_id|year|population|under_5)$'),
        'projected' as kind
    from {{ ref('popduck', 'projected_figures') }}
    union all by name
    select
        columns('^(series|scenario|territory_id|year|population|under_5)$'),
        'published' as kind
    from {{ ref('popduck', 'published_figures') }}
),

spans as (
    select
        series,
        scenario,
        series || '/' || scenario as series_key,
        kind,
        min(year) filter (population is not null) as first_year,
        max(year) filter (population is not null) as last_year,
        count(under_5) > 0 as has_ages,
        count(distinct territory_id)::integer as territories
    from figures
    group by series, scenario, kind
)

select
    *,
    dense_rank() over (
        order by
            kind != 'projected',
            kind != 'published',
            first_year desc,
            territories desc,
            has_ages desc,
            last_year desc,
            series asc
    )::integer as preference
from spans
order by preference, scenario
