{{ config(materialized='popduck_table') }}

with sources as (
    select
        projection,
        component,
        rates_from_id as territory_id
    from {{ ref('popduck', 'rate_sources') }}
),

-- A table for the base year stands for the year before.
known as (
    select schedules.* replace (least(schedules.year, projections.base_year - 1) as year)
    from {{ ref('popduck', 'usable_schedules') }} as schedules
    inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
    semi join sources using (projection, component, territory_id)
    where schedules.subgroup is null
),

series as (
    select distinct
        projection,
        component,
        territory_id,
        sex
    from known
),

years as (
    select
        series.*,
        unnest(range(projections.base_year - projections.past_years, projections.base_year))::integer as year
    from series
    inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
),

bracketed as (
    select
        years.*,
        earlier.rates as earlier_rates,
        later.rates as later_rates,
        coalesce((years.year - earlier.year) / nullif(later.year - earlier.year, 0), 0) as progress,
        coalesce(not earlier.is_standard and not later.is_standard, false) as is_known,
        is_known and years.year = earlier.year as is_observed
    from years
    asof left join known as earlier using (projection, component, territory_id, sex, year)
    asof left join known as later
        on years.projection = later.projection and years.component = later.component
            and years.territory_id = later.territory_id and years.sex = later.sex and years.year <= later.year
)

-- Beyond the tables, death rates follow their trend and birth rates are held.
select
    bracketed.* exclude (earlier_rates, later_rates, progress),
    fitted.rates as trend,
    case
        when bracketed.is_observed then bracketed.earlier_rates
        when bracketed.is_known
            then [
                    age[1] + bracketed.progress * (age[2] - age[1])
                    for age in list_zip(bracketed.earlier_rates, bracketed.later_rates)
                ]
        else coalesce(fitted.rates, bracketed.earlier_rates, bracketed.later_rates)
    end as rates
from bracketed
left join {{ ref('popduck', 'fitted_mortality') }} as fitted
    on bracketed.component = 'mortality' and bracketed.projection = fitted.projection
        and bracketed.territory_id = fitted.territory_id and bracketed.sex = fitted.sex
        and bracketed.year = fitted.year
