{# The sums that indicators are made of, over rows with `sex`, `population` and an age `summary`. #}
{% macro stock_figures() -%}
    sum(population) as population,
    sum(population) filter (sex = 'male') as men,
    sum(population) filter (sex = 'female') as women,
    {% for age in (5, 10, 15, 16, 25, 30, 40, 50, 55, 65, 85) -%}
        sum(summary.under_{{ age }}) as under_{{ age }},
    {% endfor -%}
    sum(summary.under_50 - summary.under_15) filter (sex = 'female') as women_15_49,
    sum(summary.years_of_age) as years_of_age,
    sum(summary.years_of_age) filter (sex = 'male') as years_of_age_men
{%- endmacro %}
