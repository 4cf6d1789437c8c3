with stocks as (
    select * from {{ ref('stocks') }}
    where is_default and ages is not null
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
        -- Births to mothers "under 20" or "40 and over" are set against women of 15 to 49 only.
        if(measure = 'births' and coalesce(age_to, 99) >= 15, greatest(age_from, 15), age_from) as youngest,
        if(measure = 'births', greatest(least(age_to, 49), age_from), least(age_to, 100)) as oldest,
        subgroup,
        grouping(subgroup) = 1 as all_subgroups,
        sum(value) as events
    from {{ ref('counts') }}
    where measure in ('births', 'deaths') and age_from is not null
    group by
        grouping sets (
            (component, territory_id, year, measure, sex, by_cohort, age_from, age_to, subgroup),
            (component, territory_id, year, measure, sex, by_cohort, age_from, age_to)
        )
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
            greatest(least(cells.youngest, 100) + 1 - (cells.by_cohort and stocks.year = cells.year)::int, 1):
            cells.oldest
            + 1
            - (cells.by_cohort and stocks.year = cells.year and cells.oldest between 1 and 99)::int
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
    from {{ source('input', 'mortality') }}
    union all by name
    select
        'fertility' as component,
        * replace ('female' as sex)
    from {{ source('input', 'fertility') }}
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
    exposed.* exclude (youngest, oldest),
    exposed.events / nullif(exposed.person_years, 0) as rate
from exposed
anti join given using (component, territory_id, year)
