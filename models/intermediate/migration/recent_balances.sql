{{ config(materialized='popduck_table') }}

with merged as (
    {{ on_base_boundaries(ref('popduck', 'registered_balances'), [], 'migrants', events=true) }}
),

members as (
    select
        members.projection,
        balances.*
    from {{ ref('popduck', 'projection_territories') }} as members
    inner join {{ ref('popduck', 'registered_balances') }} as balances using (territory_id)
    anti join {{ ref('popduck', 'merged_parts') }} using (projection, territory_id)
    union all by name
    select * from merged
),

cells as (
    select
        * exclude (migrants, part_id),
        sum(migrants) as migrants
    from members
    group by all
),

grouped as (
    select
        projection,
        territory_id,
        year,
        sex,
        by_cohort,
        sum(migrants) as migrants,
        list(age_from order by age_from) filter (age_from is not null) as first_ages,
        list(age_to order by age_from) filter (age_from is not null) as last_ages,
        list(cells.migrants order by age_from) filter (age_from is not null) as given
    from cells
    group by projection, territory_id, year, sex, by_cohort, reported_by_id, age_from is null
),

graduated as (
    select
        *,
        {{ graduate_signed('first_ages', 'last_ages', 'given') }} as by_age
    from grouped
)

select
    projection,
    territory_id,
    year,
    sex,
    bool_or(by_cohort) as by_cohort,
    sum(migrants) as migrants,
    if(bool_and(given is not null), sum_by_age(list(by_age) filter (given is not null)), null) as by_age
from graduated
group by projection, territory_id, year, sex
