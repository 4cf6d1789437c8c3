with projections as (
    select * from {{ ref('popduck', 'stg_projections') }}
),

members as (
    select * from {{ ref('popduck', 'projection_territories') }}
),

plans as (
    select * from {{ ref('popduck', 'dwelling_plans') }}
),

sizes as (
    select * from {{ ref('popduck', 'household_sizes') }}
),

added as (
    select * from {{ ref('popduck', 'added_people') }}
),

steered as (
    select
        projection,
        scenario,
        territory_id,
        max(year) as last_year,
        count(*) filter (not is_given) as gaps
    from plans
    where steers
    group by all
    having count(*) > 1
),

gaps as (
    select
        'filled' as severity,
        'dwellings_interpolated' as kind,
        projection,
        format(
            'Territories whose dwellings skip some years: {:,}. Those years lie on a straight line.',
            count(distinct territory_id)
        ) as message
    from steered
    where gaps > 0
    group by all
),

ended as (
    select
        'suspicious' as severity,
        'dwellings_end' as kind,
        projection,
        territory_id,
        min(steered.last_year) as year,
        format(
            'The dwellings of {} end in {}, so it follows the trend from then on.',
            territory_id, min(steered.last_year)
        ) as message
    from steered
    inner join projections using (projection)
    where steered.last_year < projections.horizon
    group by projection, territory_id
),

unsteered as (
    select
        'filled' as severity,
        'no_dwellings' as kind,
        projection,
        format(
            'In the scenario {}, territories with no dwellings after the base, or no people in them, '
            || 'follow the trend: {:,}, such as {}.',
            scenario, count(*), min(territory_id)
        ) as message
    from sizes
    semi join projections on sizes.projection = projections.projection and projections.housing_led
    anti join steered using (projection, scenario, territory_id)
    group by projection, scenario
),

-- Under 1.8 people to a dwelling, or three households to four, many cannot be main homes.
misleading as (
    select
        'suspicious' as severity,
        'housing_misleads' as kind,
        projection,
        territory_id,
        min(if(
            abs(sizes.yearly_change - sizes.area_change) > 0.01,
            format(
                'People per dwelling in {} changed by {:+.1f}% a year before the base, '
                || 'against {:+.1f}% in its area.',
                territory_id, 100 * sizes.yearly_change, 100 * sizes.area_change
            ),
            format(
                '{} has {:.1f} people to a dwelling, so many homes must be empty or second homes.',
                territory_id, sizes.people / plans.base_dwellings
            )
        )) || ' Dwellings are a poor guide to its population: compare with the trend.' as message
    from sizes
    inner join plans using (projection, scenario, territory_id)
    semi join steered using (projection, scenario, territory_id)
    where coalesce(sizes.households / 0.75, sizes.people / 1.8) < plans.base_dwellings
        or abs(sizes.yearly_change - sizes.area_change) > 0.01
    group by all
),

moves as (
    select
        projection,
        scenario,
        territory_id,
        runs.year,
        sum(runs.housing_migration) as migrants,
        sum(runs.population) as population
    from {{ ref('popduck', 'runs') }} as runs
    semi join steered using (projection, scenario, territory_id)
    group by all
),

extreme as (
    select
        'suspicious' as severity,
        'housing_out_of_reach' as kind,
        projection,
        territory_id,
        year,
        format(
            'Meeting the dwellings of {} takes {:,.0f} net migrants in {}, out of {:,.0f} people. '
            || 'Migration seldom moves over a tenth in a year: check the stock.',
            territory_id, migrants, year, population
        ) as message
    from moves
    where abs(migrants) > greatest(0.1 * population, 10)
    qualify
        row_number() over (partition by projection, territory_id order by abs(migrants) desc, scenario) = 1
),

sized as (
    select
        if(sizes.dwellings_from_id is null, 'suspicious', 'info') as severity,
        'household_size' as kind,
        'developments' as input_table,
        projection,
        territory_id,
        format(
            'Each new home in {} is taken to hold {:.2f} people, ',
            territory_id, coalesce(min(sizes.usual_size), 0)
        )
        || case
            when sizes.dwellings_from_id is not null
                then 'like the dwellings of ' || sizes.dwellings_from_id || '.'
            when sizes.household_size is not null
                then 'like its households, and none to be empty unless occupancy says so.'
            else 'a guess from its share of adults. Give persons_per_dwelling, or a table of dwellings.'
        end as message
    from added
    inner join sizes using (projection, scenario, territory_id)
    where added.takes_usual_size
    group by projection, territory_id, sizes.dwellings_from_id, sizes.household_size is not null
),

controlled as (
    select
        members.*,
        sum(members.population) over (partition by projection, members.area_id) - members.population
            as rest_of_area
    from members
    inner join projections using (projection)
    where projections.control is not null
),

drawn as (
    select
        projection,
        added.scenario,
        territory_id,
        controlled.rest_of_area,
        abs(sum(added.people)) as people
    from added
    inner join controlled using (projection, territory_id)
    group by all
),

crowded as (
    select
        'suspicious' as severity,
        'control_limits_homes' as kind,
        'developments' as input_table,
        projection,
        territory_id,
        format(
            'Under the control, the {:,.0f} people added to {} must come from the {:,.0f} '
            || 'in the rest of its area, so it may get far fewer. '
            || 'Give them for the area, or remove the control.',
            max(people), territory_id, rest_of_area
        ) as message
    from drawn
    where people > 0.25 * rest_of_area
    group by projection, territory_id, rest_of_area
),

fixed_totals as (
    select
        'suspicious' as severity,
        'control_limits_homes' as kind,
        projection,
        territory_id,
        territory_id || ' is alone in its area, so the control sets its population, whatever its dwellings.'
            as message
    from controlled
    semi join steered using (projection, territory_id)
    where rest_of_area = 0
),

of_dwellings as (
    select * from gaps
    union all by name
    select * from ended
    union all by name
    select * from unsteered
    union all by name
    select * from misleading
    union all by name
    select * from extreme
    union all by name
    select * from fixed_totals
)

select
    *,
    'dwellings' as input_table
from of_dwellings
union all by name
select * from sized
union all by name
select * from crowded
