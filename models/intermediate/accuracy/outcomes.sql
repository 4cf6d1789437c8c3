with projections as (
    select * from {{ ref('popduck', 'stg_projections') }}
),

stocks as (
    select * from {{ ref('popduck', 'observed_stocks') }}
),

published as (
    select * from {{ ref('popduck', 'stg_published_population') }}
    where not is_margin and projection not in (select own.projection from projections as own)
),

projected as (
    select
        totals.series as projection,
        totals.scenario,
        totals.territory_id,
        totals.year,
        totals.population as projected,
        projections.source as wanted_source,
        false as is_published
    from {{ ref('popduck', 'projected_figures') }} as totals
    inner join projections on totals.series = projections.projection
    where totals.year <= (select max(stocks.year) from stocks)
    union all
    select
        projection,
        scenario,
        territory_id,
        year,
        sum(population) as projected,
        null as wanted_source,
        true as is_published
    from published
    group by all
),

observed as (
    select
        source,
        is_default,
        territory_id,
        year,
        sum(population) as observed,
        if(bool_and(ages is not null and sex is not null), min(age_starts), null) as age_starts
    from stocks
    group by all
),

compared as (
    select
        projected.projection,
        projected.scenario,
        projected.territory_id,
        projected.year,
        projected.projected,
        projected.is_published,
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
        arg_min(observed.observed, (abs(bases.base_year - 10 - observed.year), observed.year)) as population,
        bases.base_year - arg_min(observed.year, (abs(bases.base_year - 10 - observed.year), observed.year))
            as years
    from bases
    inner join observed
        on bases.territory_id = observed.territory_id and bases.source is not distinct from observed.source
            and bases.base_year > observed.year and observed.observed > 0
    group by bases.territory_id, bases.source, bases.base_year
),

trends as (
    select
        compared.*,
        compared.base_population / earlier.population as growth,
        (compared.year - compared.base_year) / earlier.years as periods
    from compared
    left join earlier
        on compared.territory_id = earlier.territory_id and compared.base_year = earlier.base_year
            and compared.source is not distinct from earlier.source
)

-- Half trend is the mean of no change and of the trend: linear if growing, exponential if shrinking.
select
    * exclude (growth, periods),
    base_population * (1 + if(growth > 1, 1 + (1 - 1 / growth) * periods, pow(growth, periods))) / 2
        as half_trend
from trends
