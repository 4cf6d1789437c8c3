with projections as (
    select * from {{ source('input', 'projections') }}
),

history as (
    select schedules.*
    from {{ ref('usable_schedules') }} as schedules
    inner join projections on schedules.projection = projections.projection
    where schedules.component = 'mortality'
        and schedules.years_back < if(projections.mortality = 'ieex', projections.history_years, 20)
),

trends as (
    select
        projection,
        territory_id,
        sex,
        count(*) as years,
        sum_by_age(list(rates order by year)) as summed,
        mortality_trend(list(year order by year), list(rates order by year)) as trend
    from history
    group by all
),

years as (
    select
        projection,
        mortality,
        unnest(range(base_year - greatest(history_years, 10), horizon))::integer as year
    from projections
)

select
    trends.projection,
    trends.territory_id,
    trends.sex,
    years.year,
    case years.mortality
        when 'ieex' then [rate / trends.years for rate in trends.summed]
        when 'constant' then trends.trend.rates
        else [
                age[1] * exp(-age[2] * (years.year - trends.trend.year))
                for age in list_zip(trends.trend.rates, trends.trend.fall)
            ]
    end as rates
from trends
inner join years on trends.projection = years.projection
