{#
    Birth and death rates by age group. `counts` has the columns of the model `counts`, `stocks` has single
    `ages`, and the columns in `keys` match the two.
#}
{% macro rates_of_events(counts, stocks, keys) -%}
    with age_limits as (
        select
            first_fertile_age,
            last_fertile_age,
            oldest_age,
            year_gone
        from {{ ref('popduck', 'stg_study') }}
    ),

    events as (
        select
            if(measure = 'births', 'fertility', 'mortality') as component,
            {{ keys | join(', ') }},
            year,
            if(measure = 'births', 'female', sex) as sex,
            by_cohort,
            age_from,
            age_to,
            -- Births to mothers "under 20" or "40 and over" are set against women of fertile age only.
            if(
                measure = 'births' and coalesce(age_to >= first_fertile_age, true),
                greatest(age_from, first_fertile_age),
                age_from
            ) as youngest,
            if(measure = 'births', greatest(least(age_to, last_fertile_age), age_from), least(age_to, oldest_age))
                as oldest,
            oldest_age,
            subgroup,
            grouping(subgroup) = 1 as all_subgroups,
            sum(value) as events
        from {{ counts }}
        cross join age_limits
        where measure in ('births', 'deaths') and age_from is not null
        group by
            component, {{ keys | join(', ') }}, year, measure, sex, by_cohort, age_from, age_to, youngest, oldest,
            oldest_age, rollup (subgroup)
        having all_subgroups or subgroup is not null
    ),

    cells as (
        select
            * exclude (events, all_subgroups),
            sum(events) as events
        from events
        group by all
    ),

    -- The mean of the stocks at both ends of the year, or the one that is known, or is at its middle, or is on the
    -- same boundaries as the events. A cohort is a year younger on the first.
    exposed as (
        select
            cells.*,
            sum(list_sum(stocks.ages[
                greatest(
                    least(cells.youngest, cells.oldest_age) + 1
                    - (cells.by_cohort and stocks.year = cells.year)::int,
                    1
                ):
                cells.oldest + 1
                - (
                    cells.by_cohort and stocks.year = cells.year
                    and cells.oldest between 1 and cells.oldest_age - 1
                )::int
            ]) order by stocks.year, stocks.sex, stocks.subgroup) / count(distinct stocks.year) as person_years
        from cells
        cross join age_limits
        left join {{ ref('popduck', 'boundary_transfers') }} as transfers
            on cells.territory_id = transfers.territory_id and cells.year = transfers.year
        inner join {{ stocks }} as stocks
            on {% for key in keys %}cells.{{ key }} = stocks.{{ key }} and {% endfor %}
                abs(stocks.year + age_limits.year_gone - cells.year - 0.5) < 0.75
                and coalesce((stocks.year > cells.year) = transfers.is_filed_as_new, true)
                and (cells.sex is null or cells.sex = stocks.sex)
                and (cells.subgroup is null or cells.subgroup = stocks.subgroup)
        group by all
    )

    select
        * exclude (youngest, oldest, oldest_age),
        events / nullif(person_years, 0) as rate,
        null::double as probability
    from exposed
{%- endmacro %}
