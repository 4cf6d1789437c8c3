with stocks as (
    select * from {{ ref('popduck', 'projection_stocks') }}
    where ages is not null and sex is not null
),

sources as (
    select
        sources.*,
        projections.base_year,
        projections.history_years,
        projections.trend_years
    from {{ ref('popduck', 'rate_sources') }} as sources
    inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
),

events as (
    select
        sources.projection,
        sources.territory_id,
        sources.component,
        sources.rates_from_id,
        flows.year,
        if(flows.flow = 'births', 'female', flows.sex) as sex,
        sum(flows.total) as registered
    from sources
    inner join {{ ref('popduck', 'projection_flows') }} as flows
        on sources.projection = flows.projection and sources.territory_id = flows.territory_id
            and if(sources.component = 'fertility', 'births', 'deaths') = flows.flow
    where sources.base_year - flows.year
        between 1 and greatest(sources.history_years, sources.trend_years, 10)
    group by all
),

-- To measure past migration, a territory's events are also wanted in the years that have none registered.
registered as (
    select * from events
    union all by name
    select wanted.*
    from (
        select
            projection,
            territory_id,
            component,
            rates_from_id,
            if(component = 'fertility', 'female', null) as sex,
            unnest(range(base_year - trend_years, base_year))::integer as year
        from sources
        where is_member
    ) as wanted
    anti join events using (projection, territory_id, component, year)
),

stock_years as (
    select distinct
        stocks.projection,
        stocks.territory_id,
        stocks.year,
        stocks.year + study.year_gone as moment
    from stocks
    cross join {{ ref('popduck', 'stg_study') }} as study
),

-- A stock on the far side of a boundary change counts other people than the events do.
candidates as (
    select
        registered.*,
        stock_years.year as counted_in,
        stock_years.moment - registered.year as elapsed
    from registered
    inner join stock_years using (projection, territory_id)
    left join {{ ref('popduck', 'boundary_transfers') }} as transfers
        on registered.territory_id = transfers.territory_id and registered.year = transfers.year
    anti join {{ ref('popduck', 'projection_interruptions') }} as changes
        on registered.projection = changes.projection and registered.territory_id = changes.territory_id
            and changes.is_boundary_change
            and (stock_years.year > changes.year)
            != (registered.year + coalesce(transfers.is_filed_as_new, false)::int > changes.year)
),

-- Those at risk are the mean of the stocks nearest to the year's two ends.
at_risk as (
    select
        * exclude (counted_in, elapsed),
        unnest([
            arg_min(counted_in, abs(elapsed - 0.1)), arg_min(counted_in, abs(elapsed - 0.9))
        ]) as stock_year
    from candidates
    group by projection, territory_id, component, rates_from_id, year, sex, registered
),

by_sex as (
    select
        at_risk.*,
        sexes.sex as stock_sex
    from at_risk
    inner join (values ('male'), ('female')) as sexes (sex) on coalesce(at_risk.sex, sexes.sex) = sexes.sex
),

people as (
    select
        projection,
        territory_id,
        year,
        sex,
        ages,
        false as is_special
    from stocks
    union all
    select
        held.projection,
        lineage.ancestor_id as territory_id,
        held.year,
        held.sex,
        held.ages,
        true as is_special
    from {{ ref('popduck', 'special_stocks') }} as held
    inner join {{ ref('popduck', 'lineage') }} as lineage on held.territory_id = lineage.territory_id
    where held.scenario is null
),

-- The rates are joined last, so that no join has to hold a list for each territory and year. Their
-- conditions name columns of `people`, or DuckDB would move those joins earlier.
weighed as (
    select
        by_sex.*,
        people.is_special,
        list_dot_product(people.ages, coalesce(mortality.rates, fertility.rates)) as events
    from people
    inner join by_sex
        on people.projection = by_sex.projection and people.territory_id = by_sex.territory_id
            and people.year = by_sex.stock_year and people.sex = by_sex.stock_sex
    left join {{ ref('popduck', 'fitted_mortality') }} as mortality
        on by_sex.component = 'mortality' and people.projection = mortality.projection
            and by_sex.rates_from_id = mortality.territory_id and by_sex.year = mortality.year
            and people.sex = mortality.sex
    left join {{ ref('popduck', 'recent_fertility') }} as fertility
        on by_sex.component = 'fertility' and people.projection = fertility.projection
            and by_sex.rates_from_id = fertility.territory_id and fertility.subgroup is null
    where coalesce(mortality.rates, fertility.rates) is not null
),

sums as (
    select
        projection,
        territory_id,
        component,
        year,
        sex,
        registered,
        {{ steady_sum('events * (not is_special)::int') }} / 2 as of_everyone,
        {{ steady_sum('events * is_special::int') }} / 2 as of_special
    from weighed
    group by all
)

-- Special populations die like everyone else, and bear no children.
select
    * exclude (of_everyone, of_special),
    of_everyone - if(component = 'fertility', of_special, 0) as expected,
    if(component = 'mortality', of_special / of_everyone, 0) as special_share
from sums
where expected > 1e-9
