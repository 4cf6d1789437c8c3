with scenarios as (
    select distinct
        series as edition,
        scenario
    from {{ ref('popduck', 'edition_figures') }}
),

projections as (
    select * from {{ ref('popduck', 'stg_projections') }}
),

-- An edition is compared with the projection of the same name, and with the main one of its level.
successors as (
    select
        editions.edition,
        editions.level,
        editions.base_year as own_base_year,
        projections.projection,
        projections.base_year,
        greatest(editions.base_year, projections.base_year) as first_year,
        least(editions.horizon, projections.horizon) as last_year,
        projections.control not in (select own.projection from projections as own) as has_outside_control,
        editions.projection = projections.projection as is_namesake
    from {{ ref('popduck', 'stg_editions') }} as editions
    inner join projections on editions.level = projections.level
    qualify is_namesake or row_number() over (
            partition by editions.edition
            order by
                projections.base_year desc, is_namesake desc, projections.horizon desc,
                projections.projection asc
        ) = 1
)

select
    successors.*,
    today.scenario,
    scenarios.scenario as own_scenario
from successors
inner join scenarios on successors.edition = scenarios.edition
inner join {{ ref('popduck', 'stg_scenarios') }} as today
    on successors.projection = today.projection
        and replace(scenarios.scenario, 'central', 'medium') = replace(today.scenario, 'central', 'medium')
where successors.first_year <= successors.last_year
qualify row_number() over (
        partition by successors.edition, successors.projection, today.scenario
        order by scenarios.scenario = today.scenario desc
    ) = 1
