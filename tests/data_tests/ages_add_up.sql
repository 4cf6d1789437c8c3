{{ config(description='Single ages must add up to their total, and to the same ages of each ancestor.') }}

{% call when_built() %}
-- This is the only test that reads every projected age, and it reads them once. Territories with the same
-- ancestors are summed as one pool, and each ancestor is a pool of its own.
with aggregates as (
    select * from {{ ref('popduck', 'projection_aggregates') }}
),

members as (
    select
        projection,
        territory_id,
        list((ancestor_id, share) order by ancestor_id) as ancestors
    from aggregates
    group by projection, territory_id
),

pools as (
    select
        projection,
        territory_id,
        min(territory_id) over (partition by projection, ancestors) as pool_id
    from members
    union
    select
        projection,
        ancestor_id as territory_id,
        ancestor_id as pool_id
    from aggregates
),

pooled as materialized (
    select
        runs.projection,
        runs.scenario,
        pools.pool_id,
        runs.year,
        runs.sex,
        runs.subgroup,
        min(runs.territory_id) filter (not coalesce(
            list_count(runs.ages) = projections.open_age + 1 and list_min(runs.ages) >= 0
            and abs(list_sum(runs.ages) - runs.population) <= 1e-6 + 1e-9 * runs.population,
            false
        )) as faulty_id,
        -- A sum for each age takes less than half as long as unnesting the lists.
        [
            {% for position in range(1, 102) %}
                sum(runs.ages[{{ position }}]),
            {% endfor %}
        ] as ages
    from {{ ref('popduck', 'runs') }} as runs
    inner join {{ ref('popduck', 'stg_projections') }} as projections
        on runs.projection = projections.projection
    left join pools on runs.projection = pools.projection and runs.territory_id = pools.territory_id
    where runs.sex is not null
    group by runs.projection, runs.scenario, pools.pool_id, runs.year, runs.sex, runs.subgroup
),

-- A pool of members counts towards each of their ancestors, and an ancestor's own ages count against it.
signs as (
    select
        projection,
        territory_id as pool_id,
        ancestor_id,
        share as sign
    from aggregates
    union
    select
        projection,
        ancestor_id as pool_id,
        ancestor_id,
        -1 as sign
    from aggregates
),

cells as (
    select
        pooled.projection,
        pooled.scenario,
        signs.ancestor_id as territory_id,
        pooled.year,
        pooled.sex,
        pooled.subgroup,
        signs.sign,
        generate_subscripts(pooled.ages, 1) - 1 as age,
        unnest(pooled.ages) as people
    from pooled
    inner join signs on pooled.projection = signs.projection and pooled.pool_id = signs.pool_id
)

select
    projection,
    scenario,
    faulty_id as territory_id,
    year,
    sex,
    subgroup,
    'its ages are missing or negative, or do not make its population' as fault
from pooled
where faulty_id is not null
union all
select
    projection,
    scenario,
    territory_id,
    year,
    sex,
    subgroup,
    'it is not the sum of its territories at age ' || age as fault
from cells
group by projection, scenario, territory_id, year, sex, subgroup, age
having abs(sum(sign * people)) > 1e-6 + 1e-9 * max(people)
{% endcall %}
