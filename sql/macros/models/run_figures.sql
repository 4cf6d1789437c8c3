{# The sums that indicators are made of, over rows like those of `runs` beside the row of `stg_study`. #}
{% macro run_figures() -%}
    {{ stock_figures() }},
    sum(runs.population) filter (list_contains(study.foreign_subgroups, runs.subgroup)) as foreigners,
    max(runs.median_age) as median_age,
    sum(runs.births) as births,
    sum(runs.deaths) as deaths,
    sum(runs.net_migration) as net_migration,
    sum(runs.population_end) as population_end,
    sum(runs.population_end) - sum(runs.population) as growth,
    max(runs.total_fertility) as total_fertility,
    max(runs.mean_age_at_birth) as mean_age_at_birth,
    max(runs.life_expectancy) filter (runs.sex = 'male') as life_expectancy_male,
    max(runs.life_expectancy) filter (runs.sex = 'female') as life_expectancy_female,
    max(runs.life_expectancy_65) filter (runs.sex = 'male') as life_expectancy_65_male,
    max(runs.life_expectancy_65) filter (runs.sex = 'female') as life_expectancy_65_female
{%- endmacro %}
