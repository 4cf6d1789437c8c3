{#
    For each ancestor, measure, source and year: the highest territories beneath it that are in `reports`,
    provided that together they cover it.
#}
{% macro complete_parts(reports) %}
    select
        part.*,
        above.ancestor_id,
        above.is_zone
    from {{ reports }} as part
    inner join lineage as above on part.territory_id = above.territory_id and above.depth > 0
    left join piece_counts as own on part.territory_id = own.territory_id and part.year = own.year
    inner join piece_counts as whole on above.ancestor_id = whole.territory_id and part.year = whole.year
    anti join (
        select
            middle.measure,
            middle.source,
            middle.year,
            below.territory_id,
            over_middle.ancestor_id
        from {{ reports }} as middle
        inner join lineage as below on middle.territory_id = below.ancestor_id and below.depth > 0
        inner join lineage as over_middle
            on middle.territory_id = over_middle.territory_id and over_middle.depth > 0
    ) as hidden
        on part.measure = hidden.measure and part.source = hidden.source and part.year = hidden.year
            and part.territory_id = hidden.territory_id and above.ancestor_id = hidden.ancestor_id
    qualify whole.pieces
        = sum(own.pieces) over (partition by part.measure, part.source, part.year, above.ancestor_id)
{% endmacro %}
