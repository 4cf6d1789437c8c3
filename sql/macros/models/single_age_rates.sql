{# One list of rates by single age for each component, year, sex and subgroup of `rates`, and each of `keys`. #}
{% macro single_age_rates(rates, keys) -%}
    with as_rates as (
        select
            * replace (
                -- A cohort's probability is its rate in another form; only life-table probabilities are kept.
                coalesce(rate, if(by_cohort, probability / (1 - probability / 2), null)) as rate
            )
        from {{ rates }}
    ),

    -- Where nobody was at risk, a death rate is that of the nearest younger age, and a birth rate is 0.
    filled as (
        select
            *,
            coalesce(
                rate,
                probability,
                if(component = 'mortality', last_value(rate ignore nulls) over younger, null),
                0
            ) as value
        from as_rates
        window younger as (partition by component, {{ keys | join(', ') }}, year, sex, subgroup order by age_from)
    ),

    grouped as (
        select
            component,
            {{ keys | join(', ') }},
            year,
            sex,
            subgroup,
            bool_or(by_cohort) as by_cohort,
            bool_or(probability is not null and not by_cohort) as is_probability,
            sum(events) as events,
            list(age_from order by age_from) as first_ages,
            list(age_to order by age_from) as last_ages,
            list(value order by age_from) as given
        from filled
        group by component, {{ keys | join(', ') }}, year, sex, subgroup
        -- Deaths that start at a later age may just leave the young out, so they give no schedule.
        having component = 'fertility' or min(age_from) = 0
    ),

    graduated as (
        select
            *,
            case
                when component = 'fertility' then fertility_schedule(first_ages, last_ages, given)
                when is_probability then mortality_schedule_from_probabilities(first_ages, last_ages, given)
                else mortality_schedule(first_ages, last_ages, given)
            end as rates
        from grouped
    )

    select
        graduated.component,
        {{ keys | join(', ') }},
        graduated.year,
        sexes.sex,
        graduated.subgroup,
        graduated.events,
        -- With 50 deaths, chance alone moves a life expectancy by about two years.
        coalesce(graduated.component = 'mortality' and graduated.events < 50, false) as has_few_deaths,
        if(graduated.by_cohort, event_rates(graduated.rates), graduated.rates) as rates
    from graduated
    inner join (values ('male'), ('female')) as sexes (sex)
        on coalesce(graduated.sex, sexes.sex) = sexes.sex
    qualify graduated.sex is not null
        or count(graduated.sex) over (
            partition by graduated.component, {{ keys | join(', ') }}, graduated.year, sexes.sex
        ) = 0
{%- endmacro %}
