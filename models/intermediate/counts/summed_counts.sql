{{ config(materialized='popduck_table') }}

with cells as (
    select
        counts.measure,
        counts.source,
        contributors.ancestor_id as territory_id,
        counts.year,
        if(contributors.has_sex, counts.sex, null) as sex,
        if(contributors.has_age, counts.age_from, null) as age_from,
        if(contributors.has_age, counts.age_to, null) as age_to,
        contributors.has_age and counts.by_cohort as by_cohort,
        if(contributors.has_subgroup, counts.subgroup, null) as subgroup,
        counts.scope,
        sum(counts.value * contributors.share) as value
    from {{ ref('popduck', 'reported_counts') }} as counts
    inner join {{ ref('popduck', 'contributors') }} as contributors
        using (measure, source, territory_id, year)
    where contributors.is_summed
    group by all
),

-- Parts may use different age groups. Groups that overlap are merged into one.
marked as (
    select
        *,
        coalesce(age_from > max(coalesce(age_to, 999)) over younger, true) as starts_group
    from cells
    window younger as (
        partition by measure, source, territory_id, year, sex, subgroup, scope
        order by age_from, age_to
        rows between unbounded preceding and 1 preceding
    )
),

merged as (
    select * replace (max(if(starts_group, age_from, null)) over up_to_here as age_from)
    from marked
    window up_to_here as (
        partition by measure, source, territory_id, year, sex, subgroup, scope order by marked.age_from
    )
)

select
    measure,
    source,
    territory_id,
    year,
    sex,
    age_from,
    nullif(max(coalesce(age_to, 999)), 999) as age_to,
    by_cohort,
    subgroup,
    scope,
    sum(value) as value
from merged
group by all
union all by name
select * from {{ ref('popduck', 'crossing_moves') }}
