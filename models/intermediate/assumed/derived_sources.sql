with held as (
    select distinct
        measure,
        territory_id,
        scenario
    from {{ ref('popduck', 'derived_schedules') }}
)

-- The nearest rates up the tree; at one territory, the scenario's own before those for all scenarios.
select
    members.projection,
    scenarios.scenario,
    members.territory_id,
    held.measure,
    held.territory_id as rates_from,
    held.scenario as rates_scenario
from {{ ref('popduck', 'projection_territories') }} as members
inner join {{ ref('popduck', 'stg_scenarios') }} as scenarios
    on members.projection = scenarios.projection and scenarios.component = 'migration'
inner join {{ ref('popduck', 'lineage') }} as lineage on members.territory_id = lineage.territory_id
inner join held
    on lineage.ancestor_id = held.territory_id and coalesce(scenarios.scenario = held.scenario, true)
qualify row_number() over (
        partition by members.projection, scenarios.scenario, members.territory_id, held.measure
        order by lineage.depth, held.scenario is null
    ) = 1
