{# The rows of `reports` that stand for each `ancestor_id`: its own, or else those of its `complete_parts`. #}
{% macro own_or_parts(reports, keys) -%}
    select
        *,
        territory_id as ancestor_id,
        false as is_zone,
        1 as share
    from {{ reports }}
    union all by name
    select parts.* from ({{ complete_parts(reports, keys) }}) as parts
    anti join {{ reports }} as own
        on {% for key in keys %}parts.{{ key }} = own.{{ key }} and {% endfor %}parts.ancestor_id = own.territory_id
{%- endmacro %}
