{{ config(materialized='view') }}

with figures as (
    select
        'observed' as series,
        'observed' as scenario,
        *
    from {{ ref('observed_figures') }}
    union all by name
    select
        projected.*,
        case when projected.under_5 is not null then base.uses_graduated_ages end as uses_graduated_ages
    from {{ ref('projected_figures') }} as projected
    inner join {{ source('input', 'projections') }} as projections
        on projected.series = projections.projection
    left join {{ ref('observed_figures') }} as base
        on projected.territory_id = base.territory_id and projections.base_year = base.year
    union all by name
    select * from {{ ref('published_figures') }}
),

bands as (
    select
        figures.*,
        places.area_km2,
        figures.population - figures.under_65 as aged_65_plus,
        figures.population - figures.under_85 as aged_85_plus,
        figures.under_65 - figures.under_16 as aged_16_64,
        figures.under_65 - figures.under_15 as aged_15_64,
        figures.population_end - figures.growth / 2 as mid_year
    from figures
    inner join {{ ref('places') }} as places on figures.territory_id = places.territory_id
)

select
    series,
    scenario,
    territory_id,
    level,
    year,
    uses_graduated_ages,
    population,
    men,
    women,
    100 * women / nullif(men, 0) as feminity_index,
    population / nullif(area_km2, 0) as density,
    100 * foreigners / nullif(population, 0) as foreign_share,
    years_of_age / nullif(population, 0) as mean_age,
    years_of_age_men / nullif(men, 0) as mean_age_men,
    (years_of_age - years_of_age_men) / nullif(women, 0) as mean_age_women,
    median_age,
    100 * under_16 / nullif(population, 0) as share_0_15,
    100 * (under_30 - under_16) / nullif(population, 0) as share_16_29,
    100 * aged_65_plus / nullif(population, 0) as share_65_plus,
    100 * (under_85 - under_65) / nullif(population, 0) as share_65_84,
    100 * aged_85_plus / nullif(population, 0) as share_85_plus,
    100 * aged_65_plus / nullif(under_15, 0) as ageing_index_0_14,
    100 * aged_65_plus / nullif(under_16, 0) as ageing_index_0_15,
    100 * aged_85_plus / nullif(aged_65_plus, 0) as over_ageing_index,
    100 * under_16 / nullif(aged_16_64, 0) as child_dependency_16_64,
    100 * aged_65_plus / nullif(aged_16_64, 0) as old_age_dependency_16_64,
    100 * (under_16 + aged_65_plus) / nullif(aged_16_64, 0) as total_dependency_16_64,
    100 * under_15 / nullif(aged_15_64, 0) as child_dependency_15_64,
    100 * aged_65_plus / nullif(aged_15_64, 0) as old_age_dependency_15_64,
    100 * (under_15 + aged_65_plus) / nullif(aged_15_64, 0) as total_dependency_15_64,
    100 * (under_40 - under_16) / nullif(under_65 - under_40, 0) as working_age_structure,
    100 * (under_25 - under_16) / nullif(under_65 - under_55, 0) as replacement_index,
    100 * under_5 / nullif(under_10 - under_5, 0) as trend_index,
    1000 * under_5 / nullif(women_15_49, 0) as maternity_rate,
    births,
    deaths,
    1000 * births / nullif(population, 0) as birth_rate_january,
    1000 * deaths / nullif(population, 0) as death_rate_january,
    1000 * marriages / nullif(population, 0) as marriage_rate_january,
    1000 * births / nullif(mid_year, 0) as birth_rate_mid_year,
    1000 * deaths / nullif(mid_year, 0) as death_rate_mid_year,
    1000 * marriages / nullif(mid_year, 0) as marriage_rate_mid_year,
    1000 * births / nullif(women_15_49, 0) as general_fertility_rate,
    births - deaths as natural_growth,
    net_migration,
    growth as total_growth,
    1000 * growth / nullif(mid_year, 0) as growth_rate,
    total_fertility,
    mean_age_at_birth,
    life_expectancy_male,
    life_expectancy_female,
    life_expectancy_65_male,
    life_expectancy_65_female
from bands
