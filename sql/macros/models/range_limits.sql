{# The limits around a count, from `width_80` and `width_95`: half-widths in the logarithm of the count + 1. #}
{% macro range_limits(count) -%}
    {% for coverage in (80, 95) -%}
        greatest({{ count }} + ({{ count }} + 1) * (exp(-width_{{ coverage }}) - 1), 0) as lower_{{ coverage }},
        {{ count }} + ({{ count }} + 1) * (exp(width_{{ coverage }}) - 1) as upper_{{ coverage }}
        {{- ',' if not loop.last }}
    {% endfor -%}
{%- endmacro %}
