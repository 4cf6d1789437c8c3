with stocks as (
    select * from {{ ref('popduck', 'projection_stocks') }}
    where ages is not null and sex is not null
),

registered as (
    select
        sources.projection,
        sources.territory_id,
        sources.component,
        sources.rates_from_id,
        flows.year,
        if(flows.flow = 'births', 'female', flows.sex) as sex,
        sum(flows.total) as registered
    from {{ ref('popduck', 'rate_sources') }} as sources
    inner join {{ ref('popduck', 'stg_projections') }} as projections
        on sources.projection = projections.projection
    inner join {{ ref('popduck', 'flow_totals') }} as flows
        on sources.territory_id = flows.territory_id
            and if(sources.component = 'fertility', 'births', 'deaths') = flows.flow
    where projections.base_year - flows.year between 1 and greatest(projections.history_years, 10)
    group by all
),

stock_years as (
    select distinct
        projection,
        territory_id,
        year
    from stocks
),

-- Those at risk are the mean of the stocks nearest to the year's two ends.
at_risk as (
    select
        registered.*,
        unnest([
            arg_min(stock_years.year, abs(stock_years.year - registered.year - 0.1)),
            arg_min(stock_years.year, abs(stock_years.year - registered.year - 0.9))
        ]) as stock_year
    from registered
    inner join stock_years using (projection, territory_id)
    group by
        registered.projection, registered.territory_id, registered.component, registered.rates_from_id,
        registered.year, registered.sex, registered.registered
)

select
    at_risk.projection,
    at_risk.territory_id,
    at_risk.component,
    at_risk.year,
    at_risk.sex,
    at_risk.registered,
    sum(list_dot_product(stocks.ages, coalesce(mortality.rates, fertility.rates, stocks.ages)))
    filter (coalesce(mortality.rates, fertility.rates) is not null) / 2 as expected
from at_risk
inner join stocks
    on at_risk.projection = stocks.projection and at_risk.territory_id = stocks.territory_id
        and at_risk.stock_year = stocks.year and coalesce(at_risk.sex, stocks.sex) = stocks.sex
left join {{ ref('popduck', 'fitted_mortality') }} as mortality
    on at_risk.component = 'mortality' and at_risk.projection = mortality.projection
        and at_risk.rates_from_id = mortality.territory_id and at_risk.year = mortality.year
        and stocks.sex = mortality.sex
left join {{ ref('popduck', 'recent_fertility') }} as fertility
    on at_risk.component = 'fertility' and at_risk.projection = fertility.projection
        and at_risk.rates_from_id = fertility.territory_id and fertility.subgroup is null
group by all
having expected > 0
