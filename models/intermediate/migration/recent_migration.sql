with boundaries as (
    select * from {{ ref('popduck', 'interruptions') }}
    where is_boundary_change
),

-- Flows from before a boundary change are those of another territory.
known as (
    select
        members.projection,
        flows.*,
        projections.migration_years as span,
        list_contains(projections.excluded_years, flows.year) as is_excluded
    from {{ ref('popduck', 'projection_territories') }} as members
    inner join {{ ref('popduck', 'stg_projections') }} as projections
        on members.projection = projections.projection
    inner join {{ ref('popduck', 'flow_ages') }} as flows
        on members.territory_id = flows.territory_id and projections.base_year > flows.year
    anti join boundaries
        on flows.territory_id = boundaries.territory_id
            and boundaries.year between flows.year + 1 and projections.base_year - 1
    where projections.projects != 'shares'
)

select * exclude (span, is_excluded)
from known
qualify not is_excluded and max(year) over (partition by projection, flow, scope) - year < span
