with places as (
    select * from {{ ref('popduck', 'places') }}
),

disagreements as (
    select
        'suspicious' as severity,
        'parent_disagrees' as kind,
        measure as input_table,
        file,
        territory_id,
        year,
        format(
            'Its own {} is {:,.0f}, but its territories add up to {:,.0f}. {}',
            if(measure = 'population', measure, 'count of ' || measure), total, children_total,
            if(is_superseded, 'Their sum is used, having more detail.', 'Its own figure is used.')
        ) as message
    from {{ ref('popduck', 'report_sums') }}
    where measure not in ('immigration', 'emigration') and abs(total - children_total) > 0.5
),

breaks as (
    select
        if(list_contains(study.census_breaks, year), 'info', 'suspicious') as severity,
        'census_break' as kind,
        'population' as input_table,
        territory_id,
        year,
        coalesce(
            format('The population changed by {:,.0f} more than registered flows explain. ', unexplained), ''
        ) || 'The year is taken for a census break, and its change is not read as migration.' as message
    from {{ ref('popduck', 'census_breaks') }}
    cross join {{ ref('popduck', 'stg_study') }} as study
),

origins as (
    select
        to_id as territory_id,
        if(
            bool_or(transferred is not null),
            ', split from ' || min(from_id) || '.',
            '. The counts do not show where it came from. That year is left out of the trends of those that '
            || 'could be meant: ' || string_agg(from_id, ', ' order by from_id) || '.'
        ) as ending
    from {{ ref('popduck', 'presumed_origins') }}
    group by all
),

newcomers as (
    select
        if(places.first_year = 9999, 'suspicious', 'repaired') as severity,
        if(places.first_year = 9999, 'never_counted', 'presumed_new') as kind,
        'territories' as input_table,
        listed.file,
        listed.place,
        territory_id,
        nullif(places.first_year, 9999) as year,
        case
            when
                places.first_year = 9999
                then 'It has no population in any year, and is left out of all sums.'
            else 'It is first counted in this year and has no row in territory_changes. It is taken to be new'
                || coalesce(origins.ending, '. The counts do not show where it came from.')
        end as message
    from places
    inner join {{ ref('popduck', 'stg_territories') }} as listed using (territory_id)
    left join origins using (territory_id)
    where places.is_presumed_new
),

balances as (
    select * from {{ ref('popduck', 'yearly_balances') }}
    where not is_census_break
),

paces as (
    select
        territory_id,
        year,
        growth / population as pace,
        pace - lag(pace) over years as over_previous,
        pace - lead(pace) over years as over_next,
        max(year) over (partition by territory_id) - year as years_ago
    from balances
    inner join places using (territory_id)
    where balances.population >= 500000 and not places.is_zone
    window years as (partition by territory_id order by year)
),

changes as (
    select
        balances.*,
        -- Small places swing by chance, so a jump must be large both in proportion and in people.
        abs(growth) > greatest(0.25 * population, 500) as is_jump,
        -- A large population moves smoothly. A recent year far from both of its neighbours is often a purge
        -- of the register, which would be projected as migration. It may be real, so it is only pointed out.
        years_ago <= 10 and over_previous * over_next > 0
        and least(abs(over_previous), abs(over_next)) > 0.015 as is_spike
    from balances
    left join paces using (territory_id, year)
),

sudden as (
    select
        'suspicious' as severity,
        'sudden_change' as kind,
        'population' as input_table,
        territory_id,
        year,
        case
            when is_jump
                then format(
                        'The population goes from {:,.0f} to {:,.0f} in a year. '
                        || 'If a boundary moved, add it to territory_changes.',
                        population, population_end
                    )
            else format(
                    'The population changes by {:,.0f} during {}, unlike in the years beside it. '
                    || 'If that corrects the count and is not migration, add the year to census_breaks.',
                    growth, year
                )
        end as message
    from changes
    where is_jump or is_spike
),

few_deaths as (
    select
        'info' as severity,
        'few_deaths' as kind,
        'deaths' as input_table,
        territory_id,
        max(year) as year,
        format(
            'Its life expectancy is left empty where a sex has too few deaths to measure it, as in {}. '
            || 'Its life tables are then those of the nearest ancestor with enough.',
            max(year)
        ) as message
    from {{ ref('popduck', 'schedules') }}
    where has_few_deaths
    group by territory_id
),

heaped as (
    select
        'repaired' as severity,
        'heaped_ages' as kind,
        'population' as input_table,
        territory_id,
        max(year) as year,
        format(
            'Its ages are heaped on those that end in 0 and 5: Whipple''s index is {:.0f} in {}, '
            || 'where 100 means no heaps. Rates and projections use smoothed ages. '
            || 'The observed tables have them as given.',
            arg_max(whipple, (year, whipple)), max(year)
        ) as message
    from {{ ref('popduck', 'single_ages') }}
    where whipple is not null
    group by territory_id
)

select * from disagreements
union all by name
select * from breaks
union all by name
select * from newcomers
union all by name
select * from sudden
union all by name
select * from few_deaths
union all by name
select * from heaped
