{# The rows of `highest_parts` that together cover their ancestor. `reports` must also have a `year`. #}
{% macro complete_parts(reports, keys) -%}
    select part.*
    from ({{ highest_parts(reports, keys) }}) as part
    left join {{ ref('popduck', 'unit_counts') }} as own on part.territory_id = own.territory_id and part.year = own.year
    inner join {{ ref('popduck', 'unit_counts') }} as whole on part.ancestor_id = whole.territory_id and part.year = whole.year
    qualify whole.units = sum(own.units) over (partition by part.{{ keys | join(', part.') }}, part.ancestor_id)
{%- endmacro %}
