{{ config(materialized='popduck_view') }}

with outcomes as (
    select * from {{ ref('popduck', 'outcomes') }}
    where age_starts is not null
),

published as (
    select * from {{ ref('popduck', 'stg_published_population') }}
    where not is_margin
),

all_runs as (
    select columns('^(projection|scenario|territory_id|year|sex|ages)$') from {{ ref('popduck', 'runs') }}
    union all by name
    select
        edition as projection,
        columns('^(scenario|territory_id|year|sex|ages)$')
    from {{ ref('popduck', 'stg_edition_runs') }}
),

runs as (
    select * from all_runs
    semi join outcomes using (projection, scenario, territory_id, year)
    where ages is not null
),

published_starts as (
    select
        projection,
        scenario,
        territory_id,
        year,
        list(distinct age_from) as starts
    from published
    group by all
    having bool_and(sex is not null and age_from is not null)
),

-- The ages at which both sides start a group. The study's own projections and editions have every age.
shared_starts as (
    select
        *,
        age_starts as starts
    from outcomes
    semi join runs using (projection, scenario, territory_id, year)
    union all
    select
        outcomes.*,
        list_sort(list_intersect(outcomes.age_starts, published_starts.starts)) as starts
    from outcomes
    inner join published_starts using (projection, scenario, territory_id, year)
    where outcomes.is_published
),

first_ages as (
    select
        starts,
        unnest(starts) as age
    from shared_starts
    group by starts
),

-- Finer groups are joined into fives, up to 85 and over.
layouts as (
    select
        starts,
        min(age) as age_from,
        coalesce(lead(min(age)) over (partition by starts order by min(age)), 999) as age_below
    from first_ages
    where age <= 85
    group by starts, age // 5
),

age_groups as (
    select
        shared_starts.*,
        layouts.age_from,
        layouts.age_below
    from shared_starts
    inner join layouts on shared_starts.starts = layouts.starts
),

-- Projected people count up and observed people count down, so a cell adds up to its error.
cells as (
    select
        projection,
        scenario,
        territory_id,
        year,
        runs.sex,
        age_groups.age_from,
        list_sum(runs.ages[age_groups.age_from + 1:age_groups.age_below]) as surplus
    from age_groups
    inner join runs using (projection, scenario, territory_id, year)
    union all
    select
        projection,
        scenario,
        territory_id,
        year,
        published.sex,
        age_groups.age_from,
        published.population as surplus
    from age_groups
    inner join published using (projection, scenario, territory_id, year)
    where age_groups.is_published
        and published.age_from >= age_groups.age_from and published.age_from < age_groups.age_below
    union all
    select
        age_groups.projection,
        age_groups.scenario,
        territory_id,
        year,
        stocks.sex,
        age_groups.age_from,
        -list_sum(stocks.ages[age_groups.age_from + 1:age_groups.age_below]) as surplus
    from age_groups
    inner join {{ ref('popduck', 'observed_stocks') }} as stocks using (source, territory_id, year)
),

misses as (
    select
        projection,
        scenario,
        territory_id,
        year,
        abs(sum(surplus)) as missed
    from cells
    group by projection, scenario, territory_id, year, sex, age_from
)

select
    projection,
    scenario,
    territory_id,
    year,
    sum(missed) as missed
from misses
group by all
