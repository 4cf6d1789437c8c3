with future as not materialized (
    select * from {{ ref('popduck', 'review_future') }}
),

-- The fastest rise and fall over any five years. Standing still always has a precedent.
precedents as (
    select
        projection,
        territory_id,
        greatest(max(rate), 0) as fastest_rise,
        least(min(rate), 0) as fastest_fall
    from (
        select
            *,
            avg(growth / (people + 10)) over (
                partition by projection, territory_id order by year range between 2 preceding and 2 following
            ) as rate
        from {{ ref('popduck', 'review_history') }}
    ) as smoothed
    where rate is not null
    group by all
),

bases as (
    select
        projection,
        territory_id,
        max(population) as base
    from future
    where years_ahead = 0
    group by all
),

-- Ageing alone can move growth by most of a point a year, so that much is allowed.
growth as (
    select
        *,
        ln((future.population + 10) / (bases.base + 10)) as log_growth,
        greatest(log_growth - years_ahead * fastest_rise, years_ahead * fastest_fall - log_growth)
        / (0.02 + 0.008 * years_ahead + sqrt(years_ahead / (bases.base + 10))) as size
    from future
    inner join bases using (projection, territory_id)
    inner join precedents using (projection, territory_id)
    where size > 1
    qualify row_number() over (
            partition by projection, scenario, territory_id order by size desc, year asc
        ) = 1
),

long_runs as (
    select
        projection,
        territory_id,
        count(*) as years,
        avg(net_migration) as past,
        avg(people) as people
    from {{ ref('popduck', 'review_history') }}
    where years_back <= 10 and net_migration is not null
    group by all
    having count(*) >= 8 and abs(sum(sign(net_migration))) = count(*)
),

reversals as (
    select
        projection,
        scenario,
        territory_id,
        min(future.year) filter (future.migrants * long_runs.past < 0) as year,
        long_runs.years,
        long_runs.past,
        avg(future.migrants) as projected,
        least(abs(long_runs.past), -2 * sign(long_runs.past) * projected)
        / (0.002 * long_runs.people + 0.3 * sqrt(long_runs.people) + 1) as size
    from future
    inner join long_runs using (projection, territory_id)
    where future.years_ahead < 10 and future.migrants is not null
    group by projection, scenario, territory_id, long_runs.years, long_runs.past, long_runs.people
),

-- Small corrections are what a control is for, and those of opposite signs cancel.
corrections as (
    select
        projection,
        scenario,
        territory_id,
        max(runs.year) as year,
        sum(runs.correction + runs.adjustment) as people,
        count(distinct runs.year) as years,
        abs(people) / ((0.01 + 0.01 * years) * any_value(bases.base) + 10) as size
    from {{ ref('popduck', 'runs') }} as runs
    inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
    inner join bases using (projection, territory_id)
    where projections.control is not null
        and runs.year < least(projections.base_year + 10, projections.horizon)
    group by projection, scenario, territory_id
)

select
    if(log_growth > 0, 'unusual_growth', 'unusual_growth-fall') as wording,
    projection,
    scenario,
    territory_id,
    year,
    size,
    json_object(
        'base', round(base), 'projected', round(population),
        'rate', round(100 * (exp(log_growth / years_ahead) - 1), 1),
        'precedent', round(100 * if(log_growth > 0, fastest_rise, fastest_fall), 1)
    ) as figures
from growth
union all
select
    'migration_reverses' as wording,
    projection,
    scenario,
    territory_id,
    year,
    size,
    json_object('years', years, 'past', round(past), 'projected', round(projected)) as figures
from reversals
where size > 1
union all
select
    'control_correction' as wording,
    projection,
    scenario,
    territory_id,
    year,
    size,
    json_object('years', years, 'people', round(people)) as figures
from corrections
where size > 1
