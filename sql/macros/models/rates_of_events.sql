{#
    Birth and death rates by age group. `counts` has the columns of the model `counts`, `stocks` has single
    `ages` and `counted_on`, and the columns in `keys` match the two.
#}
{% macro rates_of_events(counts, stocks, keys) -%}
    with events as (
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
        cross join {{ ref('popduck', 'stg_study') }}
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

    around as (
        {{ counts_around('cells', stocks, keys) }}
    ),

    -- A cohort is a year younger when the year opens.
    at_ends as (
        select
            cells.*,
            around.stock_year,
            around.is_opening,
            around.weight,
            sum(list_sum(stocks.ages[
                greatest(
                    least(cells.youngest, cells.oldest_age) + 1 - (cells.by_cohort and around.is_opening)::int, 1
                ):
                cells.oldest + 1
                - (cells.by_cohort and around.is_opening and cells.oldest between 1 and cells.oldest_age - 1)::int
            ]) order by stocks.sex, stocks.subgroup) as people
        from cells
        inner join around using ({{ keys | join(', ') }}, year)
        inner join {{ stocks }} as stocks
            on {% for key in keys %}cells.{{ key }} = stocks.{{ key }} and {% endfor %}
                around.stock_year = stocks.year
                and (cells.sex is null or cells.sex = stocks.sex)
                and (cells.subgroup is null or cells.subgroup = stocks.subgroup)
        group by all
    ),

    exposed as (
        select
            * exclude (stock_year, is_opening, weight, people),
            sum(weight * people order by stock_year, is_opening) / sum(weight order by stock_year, is_opening)
                as person_years
        from at_ends
        group by all
    )

    select
        * exclude (youngest, oldest, oldest_age),
        events / nullif(person_years, 0) as rate,
        null::double as probability
    from exposed
{%- endmacro %}
