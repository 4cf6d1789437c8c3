{{ config(materialized='popduck_table') }}

with recorded as (
    select
        projection,
        scenario,
        territory_id,
        year,
        unnest(checks, max_depth := 2) as figures
    from {{ ref('popduck', 'runs') }}
    where checks is not null
),

-- An ancestor's figure is recorded in parts, by its territories. People are counted on the next 1 January.
summed as (
    select
        recorded.projection,
        recorded.scenario,
        lineage.ancestor_id as territory_id,
        recorded.year + if(recorded.is_stock, 1, 0) as year,
        recorded.measure,
        sum(recorded.asked) as asked,
        sum(recorded.applied) as applied
    from recorded
    inner join {{ ref('popduck', 'lineage') }} as lineage on recorded.territory_id = lineage.territory_id
    inner join {{ ref('popduck', 'tiers') }} as tiers on lineage.ancestor_id = tiers.territory_id
    where if(recorded.tier < 0, lineage.depth = 0, tiers.tier = recorded.tier)
    group by all
),

checks as (
    select * from summed
    union all by name
    select * from {{ ref('popduck', 'headline_checks') }}
    anti join summed using (projection, scenario, territory_id, year, measure)
)

select
    projection,
    scenario,
    territory_id,
    year::integer as year,
    measure,
    asked,
    applied,
    abs(applied - asked) <= case
        when measure = 'total_fertility' then 0.005
        when measure = 'mean_age_at_birth' or measure like 'life_expectancy%' then 0.05
        when measure = 'housed' then 0.05 * asked
        else greatest(0.001 * abs(asked), 0.5)
    end as is_met
from checks
