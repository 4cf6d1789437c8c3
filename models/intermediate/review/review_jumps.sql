with history as (
    select * from {{ ref('popduck', 'review_history') }}
    where years_back <= greatest(10, 2 * span)
),

first_year as (
    select * from {{ ref('popduck', 'review_future') }}
    where years_ahead = 0
),

infants as (
    select
        projection,
        scenario,
        territory_id,
        year - 1 as year,
        sum(ages[1]) as infants
    from {{ ref('popduck', 'runs') }}
    where year - 1 in (select own.base_year from {{ ref('popduck', 'stg_projections') }} as own)
        and (select count(history.infants) from history) > 0
    group by all
),

projected as (
    unpivot (
        select
            projection,
            scenario,
            territory_id,
            year,
            first_year.population,
            first_year.births,
            first_year.deaths,
            first_year.migrants as migration,
            infants.infants
        from first_year
        left join infants using (projection, scenario, territory_id, year)
    )
    on births, deaths, infants, migration into name measure value projected
),

past as (
    select
        *,
        value - lag(value) over series as step,
        count(*) over (series rows between current row and unbounded following) as from_last,
        if(measure = 'migration', greatest(5, 2 * span), 3) as recent
    from (
        unpivot (
            select
                *,
                net_migration as migration
            from history
        )
        on births, deaths, infants, migration into name measure value value
    )
    window series as (partition by projection, territory_id, measure order by year)
),

-- The first year may lie anywhere among the last three, or for migration the last five, or two spans
-- between censuses.
usual as (
    select
        projection,
        territory_id,
        measure,
        min(value) filter (from_last <= recent) as lowest,
        max(value) filter (from_last <= recent) as highest,
        min(years_back) as gap,
        coalesce(avg(step * step * if(measure = 'migration', span, 1)) / 2, 0) as swing,
        case
            when measure = 'infants' then 0.02
            when bool_or(if(measure = 'deaths', has_estimated_deaths, has_estimated_births)) then 0.03
            else 0.015
        end as slack
    from past
    group by projection, territory_id, measure
),

-- Beyond that it may stray by chance, by as much as it has swung before, and by a little in any case.
judged as (
    select
        *,
        greatest(projected - highest, lowest - projected) as departure,
        1 + if(
            measure = 'migration',
            sqrt(gap) * 0.004 * population + sqrt(greatest(0.3 * population, gap * swing)),
            3 * sqrt(greatest(highest, gap * swing) + gap * (slack * highest) ** 2)
        ) as allowed
    from projected
    inner join usual using (projection, territory_id, measure)
)

select
    measure || '_jump' as wording,
    projection,
    scenario,
    territory_id,
    year,
    departure / allowed as size,
    json_object('projected', round(projected), 'lowest', round(lowest), 'highest', round(highest)) as figures
from judged
where departure > allowed
