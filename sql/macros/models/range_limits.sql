{# The limits around a count in `year`: the `quantiles` of its trajectories, or else from a row of `range_widths`. #}
{% macro range_limits(count) -%}
    {% for coverage, lower, upper in ((80, 'p10', 'p90'), (95, 'p025', 'p975')) -%}
        {% set width = 'widths_' ~ coverage ~ '[year - base_year]' -%}
        coalesce(quantiles.{{ lower }}, greatest({{ count }} + ({{ count }} + 1) * (exp(-{{ width }}) - 1), 0))
            as lower_{{ coverage }},
        coalesce(quantiles.{{ upper }}, {{ count }} + ({{ count }} + 1) * (exp({{ width }}) - 1)) as upper_{{ coverage }},
    {% endfor -%}
    is_conditional,
    year - base_year > years_tested as is_beyond_history,
    case when quantiles.measure is null then errors_of else 'trajectories' end as errors_of
{%- endmacro %}
