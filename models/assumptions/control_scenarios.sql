with projections as (
    select * from {{ source('input', 'projections') }}
),

scenarios as (
    select distinct
        projection,
        scenario
    from {{ source('input', 'scenarios') }}
),

offered as (
    select * from scenarios
    union
    select
        projection,
        scenario
    from {{ source('input', 'published_population') }}
    union
    select
        'observed' as projection,
        'observed' as scenario
)

-- Scenarios pair by name, or with the parent's only one.
select
    scenarios.projection,
    scenarios.scenario,
    projections.parent,
    offered.scenario as parent_scenario
from scenarios
inner join projections on scenarios.projection = projections.projection
inner join offered on projections.parent = offered.projection
qualify scenarios.scenario = offered.scenario
    or count(*) over (partition by scenarios.projection, scenarios.scenario) = 1
