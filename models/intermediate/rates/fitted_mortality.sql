with projections as (
    select
        projections.*,
        builders.fit
    from {{ ref('popduck', 'stg_projections') }} as projections
    inner join {{ ref('popduck', 'stg_builders') }} as builders
        on projections.projection = builders.projection
    where builders.component = 'mortality'
),

history as (
    select schedules.*
    from {{ ref('popduck', 'usable_schedules') }} as schedules
    inner join projections on schedules.projection = projections.projection
    where schedules.component = 'mortality'
        and schedules.years_back < if(projections.fit = 'mean', projections.history_years, 20)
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
        fit,
        unnest(range(base_year - greatest(history_years, 10), horizon))::integer as year
    from projections
)

select
    trends.projection,
    trends.territory_id,
    trends.sex,
    years.year,
    case years.fit
        when 'mean' then [rate / trends.years for rate in trends.summed]
        when 'level' then trends.trend.rates
        else [
                age[1] * exp(-age[2] * (years.year - trends.trend.year))
                for age in list_zip(trends.trend.rates, trends.trend.fall)
            ]
    end as rates
from trends
inner join years on trends.projection = years.projection
