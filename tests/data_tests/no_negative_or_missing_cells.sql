{{ config(description='Every territory must have every year, sex and age, and no count may be negative.') }}

{% call when_built() %}
with runs as (
    select * from {{ ref('popduck', 'runs') }}
),

projections as (
    select * from {{ ref('popduck', 'stg_projections') }}
),

bad_cells as (
    select
        projection,
        runs.scenario,
        runs.territory_id
    from runs
    -- The population is the sum of the ages, so it is not finite if any of them is not.
    where not coalesce(isfinite(runs.population) and runs.population >= 0, false)
        or least(runs.births, runs.deaths, runs.immigrants, runs.emigrants) < -1e-9
),

found as (
    select
        projection,
        scenario,
        territory_id,
        count(*) as cells,
        max(if(sex is null, 1, 2)) * greatest(count(distinct subgroup), 1) as cells_a_year
    from runs
    group by all
),

missing as (
    select
        projection,
        scenario,
        territory_id
    from {{ ref('popduck', 'projection_territories') }}
    inner join {{ ref('popduck', 'stg_scenarios') }} as scenarios using (projection)
    inner join projections using (projection)
    left join found using (projection, scenario, territory_id)
    where scenarios.component = 'fertility'
        and not coalesce(
            found.cells = found.cells_a_year * (projections.horizon - projections.base_year + 1), false
        )
)

select * from bad_cells
union all
select * from missing
{% endcall %}
