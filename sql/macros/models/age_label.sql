{# An age group as users write it: 7, 5-9 or 85+. Null for all ages. #}
{% macro age_label(first, last) -%}
    {{ first }} || case when {{ last }} is null then '+' when {{ last }} = {{ first }} then '' else '-' || {{ last }} end
{%- endmacro %}
