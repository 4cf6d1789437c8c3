{{ config(materialized='popduck_table') }}

with assumed as (
    {%- for item in ('mortality', 'fertility', 'immigration', 'emigration', 'net_migration', 'transitions') %}
        select
            '{{ item }}' as item,
            *
        from {{ ref('popduck', 'stg_assumed_' ~ item) }}
        {{ 'union all by name' if not loop.last }}
    {%- endfor %}
),

grouped as (
    select
        if(item in ('mortality', 'fertility'), item, 'migration') as component,
        item,
        scenario,
        territory_id,
        year,
        if(item = 'fertility', null, sex) as sex,
        coalesce(subgroup, from_subgroup) as subgroup,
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
        list(coalesce(age_from, 0) order by age_from, age_to) as first_ages,
        list(age_to order by age_from, age_to) as last_ages,
        list(coalesce(migrants, rate, probability) order by age_from, age_to) as given
    from assumed
    where coalesce(migrants, rate, probability) is not null
        and not (item in ('immigration', 'net_migration') and is_margin)
    group by all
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
from grouped
