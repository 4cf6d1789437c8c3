{{ config(materialized='popduck_table') }}

with lineage as (
    select * from {{ ref('popduck', 'lineage') }}
    where not is_zone
),

territories as (
    select
        members.projection,
        lineage.ancestor_id as territory_id,
        bool_or(lineage.depth = 0) as is_member
    from {{ ref('popduck', 'projection_territories') }} as members
    inner join lineage using (territory_id)
    group by all
),

-- Rates worked out from few events are too noisy for an age pattern; they still calibrate the level.
providers as (
    select
        projection,
        component,
        territory_id,
        bool_and(events is null) as is_given,
        coalesce(sum(events) filter (years_back < 5 and subgroup is null) >= 5000, true) as is_reliable,
        max(year) as last_year
    from {{ ref('popduck', 'usable_schedules') }}
    group by all
)

select
    territories.projection,
    territories.territory_id,
    territories.is_member,
    providers.component,
    providers.territory_id as rates_from_id,
    providers.is_given,
    providers.last_year
from territories
inner join lineage using (territory_id)
inner join providers
    on territories.projection = providers.projection and lineage.ancestor_id = providers.territory_id
inner join {{ ref('popduck', 'stg_builders') }} as builders
    on providers.projection = builders.projection and providers.component = builders.component
qualify row_number() over (
        partition by territories.projection, territories.territory_id, providers.component
        order by
            builders.takes_area_rates and territories.is_member and lineage.depth = 0,
            not providers.is_reliable,
            if(providers.is_reliable, lineage.depth, -lineage.depth)
    ) = 1
