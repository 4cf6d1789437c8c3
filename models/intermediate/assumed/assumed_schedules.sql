with assumed as (
    select
        'mortality' as component,
        'mortality' as item,
        *
    from {{ ref('popduck', 'stg_assumed_mortality') }}
    union all by name
    select
        'fertility' as component,
        'fertility' as item,
        * replace (null::varchar as sex)
    from {{ ref('popduck', 'stg_assumed_fertility') }}
    union all by name
    select
        'migration' as component,
        'immigration' as item,
        *
    from {{ ref('popduck', 'stg_assumed_immigration') }}
    where not is_margin
    union all by name
    select
        'migration' as component,
        'emigration' as item,
        *
    from {{ ref('popduck', 'stg_assumed_emigration') }}
    union all by name
    select
        'migration' as component,
        'net_migration' as item,
        *
    from {{ ref('popduck', 'stg_assumed_net_migration') }}
    where not is_margin
    union all by name
    select
        'migration' as component,
        'transitions' as item,
        * rename (from_subgroup as subgroup)
    from {{ ref('popduck', 'stg_assumed_transitions') }}
),

grouped as (
    select
        component,
        item,
        scenario,
        territory_id,
        year,
        sex,
        subgroup,
        to_subgroup,
        scope,
        coalesce(this_year_only, false) as this_year_only,
        case
            when migrants is not null then 'count'
            when rate is not null then 'rate'
            else 'probability'
        end as unit,
        by_cohort or age_from is null as by_cohort,
        age_from is not null as has_age,
        list_sort(list((coalesce(age_from, 0), age_to, coalesce(migrants, rate, probability)))) as cells
    from assumed
    where coalesce(migrants, rate, probability) is not null
    group by all
),

by_group as (
    select
        * exclude (cells),
        list_transform(cells, lambda cell: cell[1]) as first_ages,
        list_transform(cells, lambda cell: cell[2]) as last_ages,
        list_transform(cells, lambda cell: cell[3]) as given
    from grouped
)

select
    * exclude (first_ages, last_ages, given),
    -- A year's figures hold until the next year that is given.
    coalesce(
        if(this_year_only, year + 1, null),
        min(year) over (
            partition by item, scenario, territory_id, scope order by year
            range between 1 following and unbounded following
        ),
        9999
    ) as until,
    case
        when unit = 'count' and not has_age then given
        when item = 'net_migration' then {{ graduate_signed('first_ages', 'last_ages', 'given') }}
        when unit = 'count' then graduate(first_ages, last_ages, given)
        when item = 'mortality' and by_cohort
            then
                spread_rates(first_ages, list_append(last_ages[:-2], null), given)
        when item = 'mortality' and unit = 'rate' then mortality_schedule(first_ages, last_ages, given)
        when item = 'mortality' then mortality_schedule_from_probabilities(first_ages, last_ages, given)
        when item = 'fertility' and not by_cohort then fertility_schedule(first_ages, last_ages, given)
        else spread_rates(first_ages, last_ages, given)
    end as by_age
from by_group
