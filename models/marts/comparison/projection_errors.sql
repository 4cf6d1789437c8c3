{{ config(materialized='popduck_table') }}

with series as (
    select
        projection,
        scenario,
        territory_id,
        base_year,
        max(year) as last_year
    from {{ ref('popduck', 'outcomes') }}
    group by all
),

projected_flows as (
    select
        series as projection,
        scenario,
        territory_id,
        year,
        births,
        deaths,
        net_migration
    from (
        select * from {{ ref('popduck', 'projected_figures') }}
        union all by name
        select * from {{ ref('popduck', 'edition_figures') }}
    ) as figures
    union all
    select
        projection,
        scenario,
        territory_id,
        year,
        sum(births) as births,
        sum(deaths) as deaths,
        sum(net_migration) as net_migration
    from {{ ref('popduck', 'published_flows') }}
    group by all
),

-- An edition's area is not today's if it has gained or lost a territory since.
redrawn as (
    select
        areas.series as projection,
        areas.scenario,
        areas.territory_id
    from {{ ref('popduck', 'edition_figures') }} as areas
    inner join {{ ref('popduck', 'stg_editions') }} as editions
        on areas.series = editions.edition and areas.year = editions.base_year
    inner join {{ ref('popduck', 'lineage') }} as lineage on areas.territory_id = lineage.ancestor_id
    left join {{ ref('popduck', 'edition_figures') }} as own
        on areas.series = own.series and areas.scenario = own.scenario and areas.year = own.year
            and lineage.territory_id = own.territory_id and editions.level = own.level
    group by areas.series, areas.scenario, areas.territory_id, areas.population
    having abs(sum(own.population * lineage.share) - areas.population) > 0.5
),

steps as (
    select
        * exclude (last_year),
        unnest(range(base_year, last_year)) as year
    from series
),

yearly as (
    select
        steps.*,
        projected_flows.births - observed.births as births,
        observed.deaths - projected_flows.deaths as deaths,
        projected_flows.net_migration - observed.net_migration as migration,
        transfers.year is not null or redrawn.territory_id is not null as has_boundary_change
    from steps
    left join redrawn using (projection, scenario, territory_id)
    left join projected_flows using (projection, scenario, territory_id, year)
    left join {{ ref('popduck', 'yearly_balances') }} as observed using (territory_id, year)
    left join {{ ref('popduck', 'boundary_transfers') }} as transfers using (territory_id, year)
),

-- A part of the error is known only if its flow is known in every year since the base.
parts as (
    select
        projection,
        scenario,
        territory_id,
        year + 1 as year,
        if(bool_and(births is not null) over so_far, sum(births) over so_far, null) as births_error,
        if(bool_and(deaths is not null) over so_far, sum(deaths) over so_far, null) as deaths_error,
        if(bool_and(migration is not null) over so_far, sum(migration) over so_far, null) as migration_error,
        bool_or(has_boundary_change) over so_far as has_boundary_change
    from yearly
    window so_far as (partition by projection, scenario, territory_id order by yearly.year)
)

select
    projection,
    scenario,
    territory_id,
    places.level,
    year,
    outcomes.is_published,
    outcomes.base_year,
    year - outcomes.base_year as years_ahead,
    outcomes.base_population,
    case
        when round(outcomes.base_population) < 100 then '0-99'
        when round(outcomes.base_population) < 1000 then '100-999'
        when round(outcomes.base_population) < 10000 then '1,000-9,999'
        when round(outcomes.base_population) < 100000 then '10,000-99,999'
        else '100,000+'
    end as size_class,
    outcomes.projected,
    outcomes.observed,
    outcomes.projected - outcomes.observed as error,
    100 * (outcomes.projected / nullif(outcomes.observed, 0) - 1) as percent_error,
    100 * age_errors.missed / nullif(outcomes.observed, 0) as age_structure_error,
    outcomes.base_error,
    parts.births_error,
    parts.deaths_error,
    parts.migration_error,
    outcomes.projected - outcomes.observed - outcomes.base_error
    - parts.births_error - parts.deaths_error - parts.migration_error as other_error,
    parts.has_boundary_change,
    outcomes.observed between intervals.lower_80 - 1e-6 and intervals.upper_80 + 1e-6 as is_within_80,
    outcomes.observed between intervals.lower_95 - 1e-6 and intervals.upper_95 + 1e-6 as is_within_95,
    100 * (outcomes.half_trend / nullif(outcomes.observed, 0) - 1) as half_trend_error,
    -- The interval score of Gneiting and Raftery (2007): the width, and ten times any miss.
    100 * (
        intervals.upper_80 - intervals.lower_80
        + 10 * greatest(intervals.lower_80 - outcomes.observed, outcomes.observed - intervals.upper_80, 0)
    ) / nullif(outcomes.observed, 0) as range_score,
    projection || '/' || scenario as series_key
from {{ ref('popduck', 'outcomes') }} as outcomes
inner join parts using (projection, scenario, territory_id, year)
inner join {{ ref('popduck', 'places') }} as places using (territory_id)
left join {{ ref('popduck', 'age_errors') }} as age_errors using (projection, scenario, territory_id, year)
left join {{ ref('popduck', 'projection_intervals') }} as intervals
    using (projection, scenario, territory_id, year)
order by projection, scenario, territory_id, year
