with plans as (
    select * from {{ ref('popduck', 'dwelling_plans') }}
),

homes as (
    select * from {{ ref('popduck', 'added_people') }}
    where scope = 'housing'
),

wanted as (
    select
        projection,
        scenario
    from plans
    union distinct
    select
        projection,
        scenario
    from homes
),

people as (
    select
        projection,
        scenario,
        territory_id,
        runs.level,
        runs.year,
        sum(runs.population) as population,
        sum(runs.housing_migration) as housing_migration
    from {{ ref('popduck', 'runs') }} as runs
    semi join wanted using (projection, scenario)
    semi join {{ ref('popduck', 'projection_territories') }} using (projection, territory_id)
    group by all
),

held as (
    select
        projection,
        scenario,
        territory_id,
        year,
        sum(list_sum(declared)) as special
    from {{ ref('popduck', 'special_stocks') }}
    group by all
),

heads as (
    select
        projection,
        scenario,
        territory_id,
        year,
        sum(value) as households
    from {{ ref('popduck', 'derived_projections') }}
    where measure = 'households'
    group by all
),

own as (
    select
        projection,
        scenario,
        territory_id,
        people.level,
        year,
        coalesce(sum(homes.dwellings) over earlier, 0) as new_dwellings,
        plans.dwellings + new_dwellings as dwellings,
        greatest(people.population - coalesce(held.special, 0), 0) as household_population,
        heads.households,
        if(plans.headship_id is null, household_population, heads.households)
        / nullif(coalesce(plans.occupancy, if(plans.headship_id is null, 0, 1)), 0) as dwellings_needed,
        people.housing_migration
    from people
    left join plans using (projection, scenario, territory_id, year)
    left join homes using (projection, scenario, territory_id, year)
    left join held using (projection, scenario, territory_id, year)
    left join heads using (projection, scenario, territory_id, year)
    window earlier as (
        partition by projection, scenario, territory_id order by year
        rows between unbounded preceding and 1 preceding
    )
),

-- A sum is unknown if any of its parts is.
everywhere as (
    select * from own
    union all by name
    select
        own.projection,
        own.scenario,
        aggregates.ancestor_id as territory_id,
        aggregates.level,
        own.year,
        if(
            count(columns('dwellings|household|migration')) = count(*),
            sum(columns('dwellings|household|migration')),
            null
        )
    from own
    inner join {{ ref('popduck', 'projection_aggregates') }} as aggregates
        on own.projection = aggregates.projection and own.territory_id = aggregates.territory_id
    group by all
)

select
    projection,
    scenario,
    territory_id,
    level,
    year,
    dwellings,
    new_dwellings,
    household_population,
    household_population / nullif(dwellings, 0) as persons_per_dwelling,
    households,
    dwellings_needed,
    housing_migration
from everywhere
order by projection, scenario, territory_id, year
