with compared as not materialized (
    select
        outcomes.*,
        structures.sex,
        structures.ages,
        structures.age_starts as own_starts
    from {{ ref('popduck', 'outcomes') }} as outcomes
    inner join {{ ref('popduck', 'age_structures') }} as structures using (scenario, territory_id, year)
    where outcomes.projection = structures.series and outcomes.age_starts is not null
),

-- The ages at which both sides start a group. The study's own projections and editions have every age.
shared_starts as (
    select
        projection,
        scenario,
        territory_id,
        year,
        source,
        list_sort(list_intersect(age_starts, flatten(list(coalesce(own_starts, age_starts))))) as starts
    from compared
    group by projection, scenario, territory_id, year, source, age_starts
    having bool_and(sex is not null and ages is not null)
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

-- Projected people count up and observed people count down, so a cell adds up to its error.
sides as (
    select
        shared_starts.*,
        compared.sex,
        compared.ages,
        1 as sign
    from shared_starts
    inner join compared using (projection, scenario, territory_id, year)
    union all
    select
        shared_starts.*,
        stocks.sex,
        stocks.ages,
        -1 as sign
    from shared_starts
    inner join {{ ref('popduck', 'observed_stocks') }} as stocks using (source, territory_id, year)
),

misses as (
    select
        projection,
        scenario,
        territory_id,
        year,
        abs(sum(sign * list_sum(ages[age_from + 1:age_below]))) as missed
    from sides
    inner join layouts using (starts)
    group by projection, scenario, territory_id, year, sex, age_from
)

select
    * exclude (missed),
    sum(missed) as missed
from misses
group by all
