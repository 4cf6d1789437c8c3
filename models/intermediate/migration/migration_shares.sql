{{ config(materialized='popduck_table') }}

with members as (
    select
        members.*,
        projections.base_year
    from {{ ref('popduck', 'projection_territories') }} as members
    inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
    where projections.projects = 'cohorts'
),

own as (
    select
        projection,
        territory_id,
        flow,
        list(distinct year) as years,
        sum(total) as migrants
    from {{ ref('popduck', 'recent_migration') }}
    group by all
),

ancestor_stocks as (
    select
        projection,
        territory_id,
        year,
        sum(population) as population
    from {{ ref('popduck', 'projection_stocks') }}
    group by all
),

pairs as (
    select
        members.projection,
        members.territory_id,
        lineage.ancestor_id,
        flows.flow,
        own.migrants,
        len(own.years) as years,
        (
            select sum(above.total) from {{ ref('popduck', 'flow_totals') }} as above
            where above.territory_id = lineage.ancestor_id and above.flow = flows.flow
                and list_contains(own.years, above.year)
        ) as registered_above,
        members.population,
        ancestor_stocks.population as population_above
    from members
    inner join {{ ref('popduck', 'lineage') }} as lineage using (territory_id)
    cross join (values ('immigration'), ('emigration')) as flows (flow)
    left join own using (projection, territory_id, flow)
    left join ancestor_stocks
        on members.projection = ancestor_stocks.projection
            and lineage.ancestor_id = ancestor_stocks.territory_id
            and members.base_year = ancestor_stocks.year
    where lineage.depth > 0 and not lineage.is_zone
),

-- Moves between an ancestor's own territories count in its flows, on both sides (Idescat 2015, section
-- 4.1), so it cannot have fewer migrants than they have together.
wholes as (
    select
        *,
        greatest(registered_above, years * sum(migrants / years) over siblings) as ancestor_migrants,
        greatest(population_above, sum(population) over siblings) as ancestor_population,
        bool_and(migrants is not null) over siblings as is_registered
    from pairs
    window siblings as (partition by projection, ancestor_id, flow)
)

select
    projection,
    territory_id,
    ancestor_id,
    flow,
    migrants,
    ancestor_migrants,
    coalesce(population / nullif(ancestor_population, 0), 0) as population_share,
    coalesce(
        if(is_registered, migrants / nullif(ancestor_migrants, 0), null),
        population_share
    ) as share
from wholes
