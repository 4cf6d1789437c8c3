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

rated as (
    select
        at_risk.*,
        sexes.sex as stock_sex,
        coalesce(mortality.rates, fertility.rates) as rates
    from at_risk
    inner join (values ('male'), ('female')) as sexes (sex) on coalesce(at_risk.sex, sexes.sex) = sexes.sex
    left join {{ ref('popduck', 'fitted_mortality') }} as mortality
        on at_risk.component = 'mortality' and at_risk.projection = mortality.projection
            and at_risk.rates_from_id = mortality.territory_id and at_risk.year = mortality.year
            and sexes.sex = mortality.sex
    left join {{ ref('popduck', 'recent_fertility') }} as fertility
        on at_risk.component = 'fertility' and at_risk.projection = fertility.projection
            and at_risk.rates_from_id = fertility.territory_id and fertility.subgroup is null
    where coalesce(mortality.rates, fertility.rates) is not null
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

{% set events = 'list_dot_product(people.ages, rated.rates)' %}
sums as (
    select
        rated.projection,
        rated.territory_id,
        rated.component,
        rated.year,
        rated.sex,
        rated.registered,
        {{ steady_sum(events ~ " * (not people.is_special)::int") }} / 2 as of_everyone,
        {{ steady_sum(events ~ " * people.is_special::int") }} / 2 as of_special
    from rated
    inner join people
        on rated.projection = people.projection and rated.territory_id = people.territory_id
            and rated.stock_year = people.year and rated.stock_sex = people.sex
    group by all
)

-- Special populations die like everyone else, and bear no children.
select
    * exclude (of_everyone, of_special),
    of_everyone - if(component = 'fertility', of_special, 0) as expected,
    if(component = 'mortality', of_special / of_everyone, 0) as special_share
from sums
where expected > 1e-9
