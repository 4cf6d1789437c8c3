{{ config(materialized='popduck_table') }}

with grouped as (
    select
        measure as flow,
        territory_id,
        year,
        sex,
        subgroup,
        scope,
        by_cohort,
        sum(value) as total,
        age_from is not null as has_age,
        list(age_from order by age_from) as first_ages,
        list(age_to order by age_from) as last_ages,
        list(value order by age_from) as counts
    from {{ ref('popduck', 'counts') }}
    where measure in ('immigration', 'emigration')
    group by all
),

graduated as (
    select
        *,
        graduate(if(has_age, first_ages, null), last_ages, counts) as single_ages
    from grouped
)

select
    flow,
    territory_id,
    year,
    sex,
    subgroup,
    scope,
    total,
    if(by_cohort, single_ages, cohort_counts(single_ages)) as cohorts
from graduated
