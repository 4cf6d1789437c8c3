{#
    For each row of `years`, the counts in `stocks` that show who was at risk in that calendar year: a row for
    each of the year's two ends and each `stock_year`, with weights that add up to 1. Both relations have the
    columns in `keys` and `year`, and `stocks` has `counted_on`, which is null for the study's day.

    The population runs in a straight line between the counts on either side of the year's middle. One count
    stands alone if it is at the middle, or if it is within nine months of it and there is no other. A count on
    the far side of a boundary change is of other people than the events are.
#}
{% macro counts_around(years, stocks, keys) -%}
    {% set columns = keys | join(', ') %}
    with moments as (
        select distinct
            {{ columns }},
            year as stock_year,
            year + coalesce({{ year_gone('counted_on') }}, study.year_gone) as moment
        from {{ stocks }}
        cross join {{ ref('popduck', 'stg_study') }} as study
    ),

    usable as (
        select
            years.*,
            moments.stock_year,
            moments.moment - years.year - 0.5 as lead
        from (select distinct {{ columns }}, year from {{ years }}) as years
        inner join moments using ({{ columns }})
        left join {{ ref('popduck', 'boundary_transfers') }} as transfers
            on years.territory_id = transfers.territory_id and years.year = transfers.year
        anti join {{ ref('popduck', 'interruptions') }} as changes
            on years.territory_id = changes.territory_id and changes.is_boundary_change
                and abs(moments.moment - years.year - 0.5) >= 0.75
                and (moments.stock_year > changes.year) != (years.year > changes.year)
        where abs(lead) < 12 and coalesce((moments.stock_year > years.year) = transfers.is_filed_as_new, true)
    ),

    sides as (
        select
            {{ columns }},
            year,
            max(lead) filter (lead <= 0) as before,
            min(lead) filter (lead > 0) as after,
            max(stock_year) filter (lead <= 0) as year_before,
            min(stock_year) filter (lead > 0) as year_after,
            arg_min(stock_year, abs(lead)) as nearest_year,
            min(abs(lead)) as nearest,
            nearest > 0.05 and before + after is not null as is_between
        from usable
        group by {{ columns }}, year
    ),

    weighted as (
        select
            {{ columns }},
            year,
            is_between,
            ends.lead < 0 as is_opening,
            unnest([year_before, year_after]) as stock_year,
            unnest([after - ends.lead, ends.lead - before]) / (after - before) / 2 as weight
        from sides
        cross join (values (-0.5), (0.5)) as ends (lead)
        where is_between
        union all
        select
            {{ columns }},
            year,
            is_between,
            nearest_year = year as is_opening,
            nearest_year as stock_year,
            1 as weight
        from sides
        where not is_between and nearest < 0.75
    )

    select * from weighted
    where weight != 0
{%- endmacro %}
