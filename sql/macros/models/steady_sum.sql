{# A sum of fractions in a fixed order. A plain one differs in its last digit with the work of DuckDB's threads. #}
{% macro steady_sum(value) -%}
    sum({{ value }} order by {{ value }})
{%- endmacro %}
