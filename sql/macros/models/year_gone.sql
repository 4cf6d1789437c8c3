{# The share of its year that has passed by the date `day`, as in `stg_study.year_gone`. #}
{% macro year_gone(day) -%}
    ((make_date(2000, month({{ day }}), day({{ day }})) - date '2000-01-01') / 366)
{%- endmacro %}
