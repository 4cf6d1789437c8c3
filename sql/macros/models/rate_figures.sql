{# Total fertility, mean age at birth and life expectancies, from rows of `single_age_rates`, by `keys` and year. #}
{% macro rate_figures(schedules, keys) -%}
    with lives as (
        select
            *,
            if(component = 'mortality' and not has_few_deaths, rates, null) as death_rates,
            nullif(life_expectancy(death_rates, 0), 'infinity') as at_birth,
            nullif(life_expectancy(death_rates, 65), 'infinity') as at_65
        from {{ schedules }}
    )

    select
        {{ keys | join(', ') }},
        year,
        max(list_sum(rates)) filter (component = 'fertility') as total_fertility,
        max(list_dot_product(rates, range(len(rates))::double[]) / nullif(list_sum(rates), 0) + 0.5)
        filter (component = 'fertility') as mean_age_at_birth,
        max(at_birth) filter (sex = 'male') as life_expectancy_male,
        max(at_birth) filter (sex = 'female') as life_expectancy_female,
        max(at_65) filter (sex = 'male') as life_expectancy_65_male,
        max(at_65) filter (sex = 'female') as life_expectancy_65_female
    from lives
    group by all
{%- endmacro %}
