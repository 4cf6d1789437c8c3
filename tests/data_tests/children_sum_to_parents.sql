{{ config(description='Territories must add up to each ancestor and zone that they cover, by sex and age.') }}

-- Five sums over ages stand in for the cells, which would take as long to read again as they took to write.
with figures as (
    select
        series as projection,
        scenario,
        territory_id,
        year,
        population,
        women,
        under_15,
        under_65,
        years_of_age / 40 as ages
    from {{ ref('popduck', 'projected_figures') }}
),

sums as (
    select
        projection,
        figures.scenario,
        aggregates.ancestor_id as territory_id,
        figures.year,
        sum(figures.population) as population,
        sum(figures.women) as women,
        sum(figures.under_15) as under_15,
        sum(figures.under_65) as under_65,
        sum(figures.ages) as ages
    from figures
    inner join {{ ref('popduck', 'projection_aggregates') }} as aggregates using (projection, territory_id)
    group by all
)

select sums.*
from sums
left join figures using (projection, scenario, territory_id, year)
where not coalesce(
        greatest(
            abs(sums.population - figures.population),
            abs(sums.women - figures.women),
            abs(sums.under_15 - figures.under_15),
            abs(sums.under_65 - figures.under_65),
            abs(sums.ages - figures.ages)
        ) <= 1e-6 + 1e-9 * sums.population,
        false
    )
