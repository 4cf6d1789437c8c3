{{ config(materialized='popduck_table') }}

with settings as (
    select
        settings ->> '$.typology.level' as level,
        (settings ->> '$.typology.last_year')::int as last_year,
        (settings ->> '$.typology.period_years')::int as span,
        settings ->> '$.typology.source' as source,
        settings ->> '$.typology.mean' as mean
    from {{ ref('popduck', 'stg_study') }}
),

totals as (
    select
        stocks.territory_id,
        places.level,
        places.is_zone,
        stocks.year,
        sum(stocks.population) as population
    from {{ ref('popduck', 'stocks') }} as stocks
    inner join settings on coalesce(stocks.source = settings.source, stocks.is_default)
    inner join {{ ref('popduck', 'places') }} as places on stocks.territory_id = places.territory_id
    group by all
),

-- Unless the study says otherwise: the level with most territories, up to its last observed year.
periods as (
    select
        totals.level,
        settings.span,
        settings.mean,
        coalesce(settings.last_year, max(totals.year)) as last_year,
        coalesce(settings.last_year, max(totals.year)) - settings.span as middle_year,
        middle_year - settings.span as first_year
    from totals
    inner join settings on coalesce(totals.level = settings.level, not totals.is_zone)
    group by totals.level, settings.span, settings.mean, settings.last_year
    order by count(distinct totals.territory_id) desc, avg(totals.population) asc, totals.level asc
    limit 1
),

series as (
    select
        totals.*,
        totals.population / nullif(previous.population, 0) - 1 as yearly_rate
    from totals
    inner join periods
        on totals.level = periods.level and totals.year between periods.first_year and periods.last_year
    left join totals as previous
        on totals.territory_id = previous.territory_id and totals.year - 1 = previous.year
),

figures as (
    select
        places.territory_id,
        periods.*,
        min(series.population) filter (series.year = periods.first_year) as population_first,
        min(series.population) filter (series.year = periods.middle_year) as population_middle,
        min(series.population) filter (series.year = periods.last_year) as population_last,
        list(series.yearly_rate order by series.year)
        filter (series.year > periods.first_year and series.yearly_rate is not null) as yearly_rates
    from {{ ref('popduck', 'places') }} as places
    inner join periods on places.level = periods.level
    left join series on places.territory_id = series.territory_id
    where coalesce(places.last_year, 9999) >= periods.first_year
        and (coalesce(places.first_year, 0) <= periods.last_year or places.is_presumed_new)
    group by all
),

screened as (
    select
        *,
        case
            when population_first is null then 'no population in ' || first_year
            when population_middle is null then 'no population in ' || middle_year
            when population_last is null then 'no population in ' || last_year
            when least(population_first, population_middle) = 0 then 'uninhabited'
            when mean = 'arithmetic' and coalesce(len(yearly_rates), 0) < 2 * span then 'gaps in the series'
        end as left_out_because
    from figures
),

-- Rounded far below any real change, so that the last bits of a sum cannot turn stability into growth.
-- Adding 0 turns a rounded -0 into 0.
rates as (
    select
        *,
        round(100 * case
            when left_out_because is not null then null
            when mean = 'arithmetic' then list_avg(yearly_rates[:span])
            else (population_middle / population_first) ** (1 / span) - 1
        end, 10) + 0 as first_rate,
        round(100 * case
            when left_out_because is not null then null
            when mean = 'arithmetic' then list_avg(yearly_rates[span + 1:])
            else (population_last / population_middle) ** (1 / span) - 1
        end, 10) + 0 as second_rate
    from screened
),

classed as (
    select
        *,
        case sign(first_rate) when -1 then 'regression' when 0 then 'stability' when 1 then 'growth' end
            as first_period,
        case sign(second_rate) when -1 then 'regression' when 0 then 'stability' when 1 then 'growth' end
            as second_period,
        round(second_rate - first_rate, 10) + 0 as intensity
    from rates
),

interruptions as (
    select
        interruptions.territory_id,
        bool_or(interruptions.is_boundary_change) as has_boundary_change,
        bool_or(not interruptions.is_boundary_change) as has_census_break
    from {{ ref('popduck', 'interruptions') }} as interruptions
    inner join periods on interruptions.year between periods.first_year and periods.last_year - 1
    group by interruptions.territory_id
)

select
    territory_id,
    level,
    first_year,
    middle_year,
    last_year,
    population_first,
    population_middle,
    population_last,
    first_rate,
    second_rate,
    first_period,
    second_period,
    if(first_period = second_period, 'trend_to_', 'change_to_') || second_period
        as growth_class,
    case
        when first_period = second_period and intensity > 0 then '+'
        when first_period = second_period and intensity < 0 then '-'
    end as trend_sign,
    intensity,
    if(intensity is null, null, rank() over (order by intensity desc nulls last))::int
        as rank,
    left_out_because,
    coalesce(interruptions.has_boundary_change, false) as has_boundary_change,
    coalesce(interruptions.has_census_break, false) as has_census_break
from classed
left join interruptions using (territory_id)
order by rank, territory_id
