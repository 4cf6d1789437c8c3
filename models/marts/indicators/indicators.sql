with figures as (
    select
        'observed' as series,
        'observed' as scenario,
        *
    from {{ ref('popduck', 'observed_figures') }}
    union all by name
    select
        projected.*,
        case when projected.under_5 is not null then base.uses_graduated_ages end as uses_graduated_ages
    from {{ ref('popduck', 'projected_figures') }} as projected
    inner join {{ ref('popduck', 'stg_projections') }} as projections
        on projected.series = projections.projection
    left join {{ ref('popduck', 'observed_figures') }} as base
        on projected.territory_id = base.territory_id and projections.base_year = base.year
    union all by name
    select * from {{ ref('popduck', 'published_figures') }}
),

bands as (
    select
        figures.* replace (
            coalesce(figures.mid_year, figures.population + figures.growth / 2) as mid_year,
            coalesce(figures.population_at_risk, figures.population) as population_at_risk
        ),
        places.area_km2,
        figures.population - figures.under_65 as aged_65_plus,
        figures.population - figures.under_85 as aged_85_plus,
        figures.under_65 - figures.under_16 as aged_16_64,
        figures.under_65 - figures.under_15 as aged_15_64,
        study.male_share_at_birth as boys
    from figures
    inner join {{ ref('popduck', 'places') }} as places on figures.territory_id = places.territory_id
    cross join {{ ref('popduck', 'stg_study') }} as study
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
    100 * women / {{ divisor('men') }} as feminity_index,
    population / nullif(area_km2, 0) as density,
    100 * foreigners / {{ divisor('population') }} as foreign_share,
    years_of_age / {{ divisor('population') }} as mean_age,
    years_of_age_men / {{ divisor('men') }} as mean_age_men,
    (years_of_age - years_of_age_men) / {{ divisor('women') }} as mean_age_women,
    median_age,
    100 * under_16 / {{ divisor('population') }} as share_0_15,
    100 * (under_30 - under_16) / {{ divisor('population') }} as share_16_29,
    100 * aged_65_plus / {{ divisor('population') }} as share_65_plus,
    100 * (under_85 - under_65) / {{ divisor('population') }} as share_65_84,
    100 * aged_85_plus / {{ divisor('population') }} as share_85_plus,
    100 * aged_65_plus / {{ divisor('under_15') }} as ageing_index_0_14,
    100 * aged_65_plus / {{ divisor('under_16') }} as ageing_index_0_15,
    100 * aged_85_plus / {{ divisor('aged_65_plus') }} as over_ageing_index,
    100 * under_16 / {{ divisor('aged_16_64') }} as child_dependency_16_64,
    100 * aged_65_plus / {{ divisor('aged_16_64') }} as old_age_dependency_16_64,
    100 * (under_16 + aged_65_plus) / {{ divisor('aged_16_64') }} as total_dependency_16_64,
    100 * under_15 / {{ divisor('aged_15_64') }} as child_dependency_15_64,
    100 * aged_65_plus / {{ divisor('aged_15_64') }} as old_age_dependency_15_64,
    100 * (under_15 + aged_65_plus) / {{ divisor('aged_15_64') }} as total_dependency_15_64,
    100 * (under_40 - under_16) / {{ divisor('under_65 - under_40') }} as working_age_structure,
    100 * (under_25 - under_16) / {{ divisor('under_65 - under_55') }} as replacement_index,
    100 * under_5 / {{ divisor('under_10 - under_5') }} as trend_index,
    1000 * under_5 / {{ divisor('women_15_49') }} as maternity_rate,
    births,
    deaths,
    1000 * births / {{ divisor('population_at_risk') }} as birth_rate_january,
    1000 * deaths / {{ divisor('population_at_risk') }} as death_rate_january,
    1000 * marriages / {{ divisor('population_at_risk') }} as marriage_rate_january,
    1000 * births / {{ divisor('mid_year') }} as birth_rate_mid_year,
    1000 * deaths / {{ divisor('mid_year') }} as death_rate_mid_year,
    1000 * marriages / {{ divisor('mid_year') }} as marriage_rate_mid_year,
    1000 * births / {{ divisor('women_15_49') }} * population / {{ divisor('population_at_risk') }}
        as general_fertility_rate,
    births - deaths as natural_growth,
    net_migration,
    growth as total_growth,
    1000 * growth / {{ divisor('mid_year') }} as growth_rate,
    total_fertility,
    mean_age_at_birth,
    life_expectancy_male,
    life_expectancy_female,
    life_expectancy_65_male,
    life_expectancy_65_female,
    boys * life_expectancy_male + (1 - boys) * life_expectancy_female as life_expectancy,
    series || '/' || scenario as series_key
from bands
