{{ config(description='Births, deaths and migration must lead from the base to each later population.') }}

{% call when_built() %}
-- Under a control the adjustment is whatever the flows leave over, so the balance alone proves little. Its
-- two ends are therefore held to figures stored elsewhere. Without a control, the adjustment must be 0.
with runs as (
    select * from {{ ref('popduck', 'runs') }}
),

projections as (
    select * from {{ ref('popduck', 'stg_projections') }}
),

balances as (
    select
        runs.projection,
        runs.scenario,
        runs.territory_id,
        runs.year,
        1e-6 + 1e-9 * (runs.population + next_year.population) as tolerance,
        runs.population + runs.births - runs.deaths + runs.net_migration + runs.transitions + runs.adjustment
            as balance,
        case
            when not coalesce(abs(runs.population_end - next_year.population) <= tolerance, false)
                then 'the next year opens with another population'
            when not coalesce(abs(balance - runs.population_end) <= tolerance, false)
                then 'the flows do not lead to the closing population'
            when abs(runs.immigrants - runs.emigrants - runs.net_migration) > tolerance
                then 'net migration is not immigrants less emigrants'
            -- The methods that project stocks meet their control through net migration.
            when abs(runs.adjustment) > tolerance
                and (projections.control is null or projections.projects != 'cohorts')
                then 'there is an adjustment that no control calls for'
        end as fault
    from runs
    inner join projections on runs.projection = projections.projection
    left join runs as next_year
        on runs.projection = next_year.projection and runs.scenario = next_year.scenario
            and runs.territory_id = next_year.territory_id and runs.year + 1 = next_year.year
            and runs.sex = next_year.sex and runs.subgroup is not distinct from next_year.subgroup
    where runs.sex is not null and runs.year < projections.horizon
),

transitions as (
    select
        projection,
        scenario,
        territory_id,
        year,
        'changes of subgroup do not cancel out' as fault
    from runs
    where transitions != 0
    group by projection, scenario, territory_id, year, sex
    having abs(sum(transitions)) > 1e-6 + 1e-9 * sum(population)
),

bases as (
    select
        runs.projection,
        runs.scenario,
        runs.territory_id,
        runs.year,
        'the base is not the population that was counted' as fault
    from runs
    inner join projections on runs.projection = projections.projection and runs.year = projections.base_year
    inner join {{ ref('popduck', 'projection_territories') }} as counted
        on runs.projection = counted.projection and runs.territory_id = counted.territory_id
    group by runs.projection, runs.scenario, runs.territory_id, runs.year, counted.population
    having abs(sum(runs.population) - counted.population) > 1e-4 + 1e-9 * counted.population
)

select * exclude (tolerance, balance) from balances
where fault is not null
union all
select * from transitions
union all
select * from bases
{% endcall %}
