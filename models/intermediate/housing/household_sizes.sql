{{ config(materialized='popduck_table') }}

with members as (
    select
        projection,
        scenarios.scenario,
        members.territory_id,
        members.area_id,
        projections.base_year as year
    from {{ ref('popduck', 'projection_territories') }} as members
    inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
    inner join {{ ref('popduck', 'stg_scenarios') }} as scenarios using (projection)
    where scenarios.component = 'migration'
),

headship as (
    select
        sources.projection,
        sources.scenario,
        sources.territory_id,
        rates.year,
        rates.sex,
        rates.rates,
        sources.rates_scenario
    from {{ ref('popduck', 'derived_sources') }} as sources
    inner join {{ ref('popduck', 'yearly_derived_rates') }} as rates
        on sources.measure = rates.measure and sources.rates_from = rates.rates_from
            and sources.rates_scenario is not distinct from rates.rates_scenario
    where sources.measure = 'households'
        and rates.year in (select own.base_year from {{ ref('popduck', 'stg_projections') }} as own)
),

-- Counted households come before rates, unless those name the scenario.
bases as (
    select
        projection,
        scenario,
        territory_id,
        members.area_id,
        sum(stocks.population) as people,
        {{ steady_sum("list_sum(stocks.ages[21:])") }} as adults,
        coalesce(
            any_value(counts.households) filter (headship.rates_scenario is null),
            {{ steady_sum("list_dot_product(stocks.ages, headship.rates)") }}
        ) as households
    from members
    inner join {{ ref('popduck', 'household_stocks') }} as stocks using (projection, territory_id, year)
    left join headship using (projection, scenario, territory_id, year, sex)
    left join {{ ref('popduck', 'counted_headship') }} as counts using (projection, territory_id)
    group by all
),

areas as (
    select
        projection,
        scenario,
        area_id,
        {{ steady_sum("people") }} filter (households > 0) / nullif({{ steady_sum("households") }}, 0)
            as household_size,
        nullif({{ steady_sum("adults") }}, 0) / {{ steady_sum("people") }} as adult_share
    from bases
    group by all
),

counted as (
    select
        projection,
        territory_id,
        arg_max(persons_per_dwelling, year) as latest,
        ln(latest / arg_min(persons_per_dwelling, year)) / nullif(max(year) - min(year), 0) as yearly_change
    from {{ ref('popduck', 'past_occupancy') }}
    group by all
),

nearest as (
    select
        counted.projection,
        lineage.territory_id,
        arg_min(counted.territory_id, lineage.depth) as dwellings_from_id,
        arg_min(counted.latest, lineage.depth) as persons_per_dwelling,
        any_value(counted.yearly_change) filter (lineage.depth = 0) as yearly_change
    from counted
    inner join {{ ref('popduck', 'lineage') }} as lineage on counted.territory_id = lineage.ancestor_id
    where not lineage.is_zone
    group by all
)

-- An empty site takes the homes of its area. With nothing local, a dwelling has as many people
-- aged 20 and over as England's had in 2011.
select
    bases.*,
    nearest.dwellings_from_id,
    nearest.persons_per_dwelling,
    nearest.yearly_change,
    coalesce(median(nearest.yearly_change) over (partition by projection, bases.scenario, bases.area_id), 0)
        as area_change,
    coalesce(bases.people / nullif(bases.households, 0), areas.household_size) as household_size,
    coalesce(bases.adults / nullif(bases.people, 0), areas.adult_share) as adult_share,
    coalesce(
        nearest.persons_per_dwelling,
        bases.people / nullif(bases.households, 0),
        areas.household_size,
        1.76 * bases.people / nullif(bases.adults, 0),
        1.76 / areas.adult_share
    ) as usual_size
from bases
left join nearest using (projection, territory_id)
left join areas using (projection, scenario, area_id)
