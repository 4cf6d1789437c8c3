{{ config(description='The totals and flows of territories must add up to each ancestor and zone.') }}

{% call when_built() %}
-- By sex and subgroup. ages_add_up compares the single ages.
with figures as (
    select
        projection,
        scenario,
        territory_id,
        year,
        sex,
        subgroup,
        population,
        -- The horizon has no flows, and a projection of totals has neither flows nor ages.
        coalesce(births, 0) as births,
        coalesce(deaths, 0) as deaths,
        coalesce(net_migration, 0) as net_migration,
        coalesce(adjustment, 0) as adjustment,
        -- Indicators are made from these sums over ages, which are stored beside the ages.
        coalesce(summary.under_15, 0) as under_15,
        coalesce(summary.under_65, 0) as under_65,
        coalesce(summary.years_of_age, 0) as years_of_age
    from {{ ref('popduck', 'runs') }}
),

children as (
    select
        figures.projection,
        figures.scenario,
        aggregates.ancestor_id as territory_id,
        figures.year,
        figures.sex,
        figures.subgroup,
        sum(figures.population * aggregates.share) as population,
        sum(figures.births * aggregates.share) as births,
        sum(figures.deaths * aggregates.share) as deaths,
        sum(figures.net_migration * aggregates.share) as net_migration,
        sum(figures.adjustment * aggregates.share) as adjustment,
        sum(figures.under_15 * aggregates.share) as under_15,
        sum(figures.under_65 * aggregates.share) as under_65,
        sum(figures.years_of_age * aggregates.share) as years_of_age
    from figures
    inner join {{ ref('popduck', 'projection_aggregates') }} as aggregates using (projection, territory_id)
    group by all
)

select children.*
from children
left join figures as parents
    on children.projection = parents.projection and children.scenario = parents.scenario
        and children.territory_id = parents.territory_id and children.year = parents.year
        and children.sex is not distinct from parents.sex
        and children.subgroup is not distinct from parents.subgroup
where not coalesce(
        greatest(
            abs(children.population - parents.population),
            abs(children.births - parents.births),
            abs(children.deaths - parents.deaths),
            abs(children.net_migration - parents.net_migration),
            abs(children.adjustment - parents.adjustment),
            abs(children.under_15 - parents.under_15),
            abs(children.under_65 - parents.under_65),
            abs(children.years_of_age - parents.years_of_age) / 40
        ) <= 1e-6 + 1e-9 * children.population,
        false
    )
{% endcall %}
