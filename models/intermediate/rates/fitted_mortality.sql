{{ config(materialized='popduck_table') }}

with projections as (
    select
        projections.*,
        builders.fit
    from {{ ref('popduck', 'stg_projections') }} as projections
    inner join {{ ref('popduck', 'stg_builders') }} as builders using (projection)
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
        mortality_trend(list(year order by year), list(rates order by year)) as trend,
        -- A trend needs ten years to show, and then gets half the weight; with twenty, two thirds.
        if(max(year) - min(year) >= 9, 1 - 10 / (max(year) - min(year) + 11), 0) as own_weight,
        standard_fall(sex) as standard
    from history
    group by projection, territory_id, sex
),

years as (
    select
        projection,
        fit,
        unnest(range(base_year - past_years, horizon))::integer as year
    from projections
)

select
    trends.projection,
    trends.territory_id,
    trends.sex,
    years.year,
    if(years.fit = 'blend', 1 - trends.own_weight, 0) as standard_weight,
    case years.fit
        when 'mean' then [rate / trends.years for rate in trends.summed]
        when 'level' then trends.trend.rates
        else [
                age[1]
                * exp((trends.trend.year - years.year) * (age[2] + standard_weight * (age[3] - age[2])))
                for age in list_zip(trends.trend.rates, trends.trend.fall, trends.standard)
            ]
    end as rates
from trends
inner join years on trends.projection = years.projection
