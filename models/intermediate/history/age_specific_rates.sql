with stocks as (
    select * from {{ ref('popduck', 'stocks') }}
    where is_default and ages is not null
),

age_limits as (
    select
        first_fertile_age,
        last_fertile_age,
        oldest_age
    from {{ ref('popduck', 'stg_study') }}
),

events as (
    select
        if(measure = 'births', 'fertility', 'mortality') as component,
        territory_id,
        year,
        if(measure = 'births', 'female', sex) as sex,
        by_cohort,
        age_from,
        age_to,
        -- Births to mothers "under 20" or "40 and over" are set against women of fertile age only.
        if(
            measure = 'births' and coalesce(age_to >= first_fertile_age, true),
            greatest(age_from, first_fertile_age),
            age_from
        ) as youngest,
        if(measure = 'births', greatest(least(age_to, last_fertile_age), age_from), least(age_to, oldest_age))
            as oldest,
        oldest_age,
        subgroup,
        grouping(subgroup) = 1 as all_subgroups,
        sum(value) as events
    from {{ ref('popduck', 'counts') }}
    cross join age_limits
    where measure in ('births', 'deaths') and age_from is not null
    group by
        component, territory_id, year, measure, sex, by_cohort, age_from, age_to, youngest, oldest,
        oldest_age, rollup (subgroup)
    having all_subgroups or subgroup is not null
),

cells as (
    select
        * exclude (events, all_subgroups),
        sum(events) as events
    from events
    group by all
),

-- The mean of both 1 Januaries, or the one that is known. A cohort is a year younger on the first.
exposed as (
    select
        cells.*,
        sum(list_sum(stocks.ages[
            greatest(
                least(cells.youngest, cells.oldest_age) + 1
                - (cells.by_cohort and stocks.year = cells.year)::int,
                1
            ):
            cells.oldest + 1
            - (
                cells.by_cohort and stocks.year = cells.year
                and cells.oldest between 1 and cells.oldest_age - 1
            )::int
        ])) / count(distinct stocks.year) as person_years
    from cells
    inner join stocks
        on cells.territory_id = stocks.territory_id
            and stocks.year - cells.year between 0 and 1
            and (cells.sex is null or cells.sex = stocks.sex)
            and (cells.subgroup is null or cells.subgroup = stocks.subgroup)
    group by all
),

given as (
    select
        'mortality' as component,
        *
    from {{ ref('popduck', 'stg_mortality') }}
    union all by name
    select
        'fertility' as component,
        * replace ('female' as sex)
    from {{ ref('popduck', 'stg_fertility') }}
)

select
    component,
    territory_id,
    year,
    sex,
    subgroup,
    age_from,
    age_to,
    by_cohort,
    rate,
    probability,
    null::double as events,
    null::double as person_years
from given
where coalesce(rate, probability) is not null
union all by name
select
    exposed.* exclude (youngest, oldest, oldest_age),
    exposed.events / nullif(exposed.person_years, 0) as rate
from exposed
anti join given using (component, territory_id, year)
