{{ config(materialized='popduck_table') }}

with boundaries as (
    select * from {{ ref('popduck', 'projection_interruptions') }}
    where is_boundary_change
),

flow_ages as materialized (
    select * from {{ ref('popduck', 'flow_ages') }}
),

parts as (
    {{ on_base_boundaries('flow_ages', ['flow'], 'total', 'cohorts', events=true) }}
),

flows as (
    select
        projection,
        flow,
        territory_id,
        year,
        sex,
        subgroup,
        scope,
        sum(total) as total,
        sum_by_age(if(bool_and(cohorts is not null), list(cohorts order by part_id), null)) as cohorts
    from parts
    group by projection, flow, territory_id, year, sex, subgroup, scope
    union all by name
    select
        members.projection,
        own.*
    from {{ ref('popduck', 'projection_territories') }} as members
    inner join flow_ages as own using (territory_id)
    anti join {{ ref('popduck', 'merged_parts') }} using (projection, territory_id)
),

-- Flows from before a boundary change that cannot be summed are those of another territory.
known as (
    select
        flows.*,
        projections.migration_years as span,
        list_contains(projections.excluded_years, flows.year) as is_excluded
    from {{ ref('popduck', 'projection_territories') }} as members
    inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
    inner join flows
        on members.projection = flows.projection and members.territory_id = flows.territory_id
            and projections.base_year > flows.year
    anti join boundaries
        on flows.projection = boundaries.projection and flows.territory_id = boundaries.territory_id
            and boundaries.year between flows.year + 1 and projections.base_year - 1
    where projections.projects != 'shares'
)

select * exclude (span, is_excluded)
from known
qualify not is_excluded and max(year) over (partition by projection, flow, scope) - year < span
