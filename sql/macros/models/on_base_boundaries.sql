{#
    The rows of `relation`, which has `territory_id` and `year`, for each territory that has merged or split:
    those of all its parts, each with `projection`, and the whole's `territory_id`. A year is left out if some
    part lacks it. `keys` are the columns that say which rows are about the same thing. The column `count`, and
    any list `by_age`, are cut to the share of the part that the whole holds.

    Offices often file the events of a merger's own year under the new territory. So, for `events`, that year
    stands if the parts that then end have none at all.
#}
{% macro on_base_boundaries(relation, keys, count, by_age=none, events=false) -%}
    with wanted as (
        select
            parts.projection,
            parts.territory_id,
            parts.part_id,
            parts.last_year,
            own.* exclude (territory_id) replace (
                {% if by_age %}[each * parts.share for each in own.{{ by_age }}] as {{ by_age }},{% endif %}
                own.{{ count }} * parts.share as {{ count }}
            )
        from {{ ref('popduck', 'merged_parts') }} as parts
        inner join {{ relation }} as own on parts.part_id = own.territory_id
        where own.year between parts.{{ 'events_' if events }}since and parts.{{ 'events_' if events }}until
    ),

    reports as (
        select
            projection,
            territory_id,
            {% for key in keys %}{{ key }}, {% endfor %}
            year,
            list(distinct part_id) as part_ids,
            bool_or(last_year = year) as has_ending_part
        from wanted
        group by all
    ),

    lacking as (
        select reports.* from reports
        inner join {{ ref('popduck', 'merged_parts') }} as parts using (projection, territory_id)
        where reports.year between parts.first_year and parts.last_year
            and not list_contains(reports.part_ids, parts.part_id)
            {% if events %}and (reports.has_ending_part or reports.year < parts.last_year){% endif %}
    )

    select wanted.* exclude (last_year) from wanted
    anti join lacking using (projection, territory_id, {% for key in keys %}{{ key }}, {% endfor %}year)
{%- endmacro %}
