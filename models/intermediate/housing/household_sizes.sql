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
        projection,
        scenario,
        territory_id,
        concat_ws(chr(9), rates_from, rates_scenario) as headship_id
    from {{ ref('popduck', 'derived_sources') }}
    where measure = 'households'
),

bases as (
    select
        projection,
        scenario,
        territory_id,
        members.area_id,
        headship_id,
        sum(stocks.population) as people,
        {{ steady_sum("list_sum(stocks.ages[21:])") }} as adults,
        {{ steady_sum("list_dot_product(stocks.ages, rates.rates)") }} as households
    from members
    inner join {{ ref('popduck', 'household_stocks') }} as stocks using (projection, territory_id, year)
    left join headship using (projection, scenario, territory_id)
    left join {{ ref('popduck', 'headship_rates') }} as rates using (headship_id, year, sex)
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

-- With nothing local, a dwelling has as many people aged 20 and over as England's had in 2011.
select
    bases.*,
    nearest.dwellings_from_id,
    nearest.persons_per_dwelling,
    nearest.yearly_change,
    coalesce(median(nearest.yearly_change) over (partition by projection, bases.scenario, bases.area_id), 0)
        as area_change,
    bases.people / nullif(bases.households, 0) as household_size,
    coalesce(nearest.persons_per_dwelling, household_size, 1.76 * bases.people / nullif(bases.adults, 0))
        as usual_size
from bases
left join nearest using (projection, territory_id)
