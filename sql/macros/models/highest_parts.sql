{#
    Each row of `reports` beside each ancestor or zone above it, unless a territory between them also reports.
    `reports` has `territory_id`, and the columns in `keys` say which rows are about the same thing.
#}
{% macro highest_parts(reports, keys) -%}
    select
        part.*,
        above.ancestor_id,
        above.is_zone,
        above.share
    from {{ reports }} as part
    inner join {{ ref('popduck', 'lineage') }} as above on part.territory_id = above.territory_id and above.depth > 0
    anti join (
        select
            {% for key in keys %}middle.{{ key }}, {% endfor %}
            below.territory_id,
            over_middle.ancestor_id
        from {{ reports }} as middle
        inner join {{ ref('popduck', 'lineage') }} as below on middle.territory_id = below.ancestor_id and below.depth > 0
        inner join {{ ref('popduck', 'lineage') }} as over_middle
            on middle.territory_id = over_middle.territory_id and over_middle.depth > 0
    ) as hidden
        on {% for key in keys %}part.{{ key }} = hidden.{{ key }} and {% endfor %}
            part.territory_id = hidden.territory_id and above.ancestor_id = hidden.ancestor_id
{%- endmacro %}
