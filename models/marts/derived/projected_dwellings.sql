{{ config(materialized='popduck_table') }}

with plans as (
    select * from {{ ref('popduck', 'dwelling_plans') }}
),

heads as (
    select
        * exclude (level),
        male + female as households
    from {{ ref('popduck', 'household_runs') }}
),

homes as (
    select
        projection,
        scenario,
        territory_id,
        year,
        sum(dwellings) as dwellings
    from {{ ref('popduck', 'added_people') }}
    where scope = 'housing'
    group by all
),

wanted as (
    {%- for rows in ('plans', 'heads', 'homes') %}
        select
            projection,
            scenario
        from {{ rows }}
        {{ 'union distinct' if not loop.last }}
    {%- endfor %}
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

-- A site where nobody lived has no dwellings unless they are given, and needs one for each household.
own as (
    select
        projection,
        scenario,
        territory_id,
        people.level,
        year,
        coalesce(sum(homes.dwellings) over earlier, 0) as new_dwellings,
        sizes.people = 0 and count(plans.year) over (partition by projection, scenario) > 0 as is_site,
        coalesce(plans.dwellings, if(is_site and plans.year is null, 0, null)) + new_dwellings as dwellings,
        greatest(people.population - coalesce(held.special, 0), 0) as household_population,
        heads.households,
        case
            when plans.by_households then heads.households / coalesce(plans.occupancy, 1)
            when plans.occupancy > 0 then household_population / plans.occupancy
            when heads.households is not null then heads.households
            when is_site then household_population / sizes.usual_size
        end as dwellings_needed,
        people.housing_migration
    from people
    left join {{ ref('popduck', 'household_sizes') }} as sizes using (projection, scenario, territory_id)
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
    select * exclude (is_site) from own
    union all by name
    select
        own.projection,
        own.scenario,
        aggregates.ancestor_id as territory_id,
        aggregates.level,
        own.year,
        -- In DuckDB, the alias \0 keeps each matched column's name.
        if(
            count(columns('.*(dwellings|household|migration).*')) = count(*),
            sum(columns('.*(dwellings|household|migration).*') * aggregates.share),
            null
        ) as "\0"  -- noqa: RF05
    from own
    inner join {{ ref('popduck', 'projection_aggregates') }} as aggregates using (projection, territory_id)
    group by all
),

-- The error of the people and that of headship are taken to be independent.
ranged as (
    select
        everywhere.*,
        if(ranges.year is null, 0, ln((ranges.lower_80 + 1) / (ranges.population + 1))) as fewer_people,
        if(ranges.year is null, 0, ln((ranges.upper_80 + 1) / (ranges.population + 1))) as more_people,
        exp(sqrt(coalesce(heads.width, 0) ** 2 + fewer_people ** 2)) as down,
        exp(sqrt(coalesce(heads.width, 0) ** 2 + more_people ** 2)) as up
    from everywhere
    left join heads using (projection, scenario, territory_id, year)
    left join {{ ref('popduck', 'projection_intervals') }} as ranges
        using (projection, scenario, territory_id, year)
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
    housing_migration,
    households / down as households_lower_80,
    households * up as households_upper_80,
    dwellings_needed / down as dwellings_needed_lower_80,
    dwellings_needed * up as dwellings_needed_upper_80,
    projection || '/' || scenario as series_key
from ranged
order by projection, scenario, territory_id, year
