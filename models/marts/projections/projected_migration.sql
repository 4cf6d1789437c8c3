with scopes as (
    select
        projection,
        scenario,
        territory_id,
        level,
        year,
        sex,
        subgroup,
        unnest(flows) as flow
    from {{ ref('popduck', 'runs') }}
),

cells as (
    select
        projection,
        scenario,
        territory_id,
        level,
        year,
        sex,
        unnest(range(len(struct_extract(flow, 'arrivals'))))::integer as cohort_age,
        subgroup,
        struct_extract(flow, 'scope') as scope,
        unnest(struct_extract(flow, 'arrivals')) as arrivals,
        unnest(struct_extract(flow, 'departures')) as departures
    from scopes
)

select
    projection,
    scenario,
    territory_id,
    level,
    year,
    sex,
    cohort_age,
    subgroup,
    scope,
    case when scope != 'net' then arrivals end as immigrants,
    case when scope != 'net' then departures end as emigrants,
    arrivals - departures as net_migration,
    projection || '/' || scenario as series_key
from cells
