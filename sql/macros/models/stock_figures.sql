{# The sums that indicators are made of, over rows with `sex`, `population` and an age `summary`. #}
{% macro stock_figures() -%}
    sum(population) as population,
    sum(population) filter (sex = 'male') as men,
    sum(population) filter (sex = 'female') as women,
    sum(columns(summary.*)),
    sum(summary.under_50 - summary.under_15) filter (sex = 'female') as women_15_49,
    sum(summary.years_of_age) filter (sex = 'male') as years_of_age_men
{%- endmacro %}
