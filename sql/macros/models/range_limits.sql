{# The limits around a count in `year`, from a row of `range_widths`. #}
{% macro range_limits(count) -%}
    {% for coverage in (80, 95) -%}
        {% set width = 'widths_' ~ coverage ~ '[year - base_year]' -%}
        greatest({{ count }} + ({{ count }} + 1) * (exp(-{{ width }}) - 1), 0) as lower_{{ coverage }},
        {{ count }} + ({{ count }} + 1) * (exp({{ width }}) - 1) as upper_{{ coverage }},
    {% endfor -%}
    is_conditional,
    year - base_year > years_tested as is_beyond_history,
    errors_of
{%- endmacro %}
