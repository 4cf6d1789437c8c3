{{ config(materialized='popduck_table') }}

with projected as (
    select
        totals.series as projection,
        totals.scenario,
        totals.territory_id,
        totals.year,
        totals.population as projected,
        projections.source as wanted_source,
        totals.kind = 'published' as is_published
    from {{ ref('popduck', 'series_totals') }} as totals
    left join {{ ref('popduck', 'stg_projections') }} as projections on totals.series = projections.projection
    where totals.kind != 'observed' and totals.population is not null
        and totals.year <= (select max(stocks.year) from {{ ref('popduck', 'observed_stocks') }} as stocks)
),

observed as (
    select
        source,
        is_default,
        territory_id,
        year,
        sum(population) as observed,
        if(bool_and(ages is not null and sex is not null), min(age_starts), null) as age_starts
    from {{ ref('popduck', 'observed_stocks') }}
    group by all
),

compared as (
    select
        projected.* exclude (wanted_source),
        min(projected.year) over series as base_year,
        arg_min(projected.projected, projected.year) over series as base_population,
        arg_min_null(projected.projected - observed.observed, projected.year) over series as base_error,
        observed.source,
        observed.observed,
        observed.age_starts
    from projected
    left join observed
        on projected.territory_id = observed.territory_id and projected.year = observed.year
            and coalesce(projected.wanted_source = observed.source, observed.is_default)
    window series as (partition by projected.projection, projected.scenario, projected.territory_id)
    qualify observed.observed is not null and projected.year > base_year
),

bases as (
    select distinct
        territory_id,
        source,
        base_year
    from compared
),

-- The count nearest to ten years before each base.
earlier as (
    select
        bases.*,
        observed.observed as population,
        bases.base_year - observed.year as years
    from bases
    inner join observed using (territory_id, source)
    where observed.year < bases.base_year and observed.observed > 0
    qualify row_number() over (
            partition by bases.territory_id, bases.source, bases.base_year
            order by abs(years - 10), observed.year
        ) = 1
),

-- The growth since that count is carried on: in a straight line if it was a rise, and at its rate if a fall.
trends as (
    select
        compared.*,
        compared.base_population / earlier.population as growth,
        (compared.year - compared.base_year) / earlier.years as periods,
        if(growth > 1, 1 + (1 - 1 / growth) * periods, pow(growth, periods)) as trend_factor
    from compared
    left join earlier using (territory_id, source, base_year)
)

-- Half trend is the mean of no change and of the trend.
select
    * exclude (growth, periods, trend_factor),
    base_population * (1 + trend_factor) / 2 as half_trend
from trends
