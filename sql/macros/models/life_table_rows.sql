{# Every territory's life tables, in groups of `width` years, with infants apart.

   Each row is cut from the stored curves on its own, so a filter or a limit reads only what it needs.
   DuckDB 1.1 reads this as a view, and has no if(); nor would it push a filter through unnest. #}
{% macro life_table_rows(width) %}
    with curves as (
        select
            providers.* exclude (fertility_from),
            sexes.sex,
            coalesce(sexes.male_share, rates.male_share) as boys,
            rates.males,
            rates.females,
            len(rates.females.lx) - 1 as open_age
        from {{ ref('popduck', 'inherited_rates') }} as providers
        inner join {{ ref('popduck', 'constant_rates') }} as rates
            on providers.series = rates.series
                and providers.scenario = rates.scenario
                and providers.year = rates.year
                and providers.mortality_from = rates.territory_id
        cross join (values ('male', 1), ('female', 0), (null, null)) as sexes (sex, male_share)
    ),

    age_groups as (
        select
            curves.*,
            ages.age::integer as age,
            (case
                when ages.age = 0 then 1
                when ages.age < curves.open_age
                    then least((ages.age // {{ width }} + 1) * {{ width }}, curves.open_age)
            end)::integer as next_age
        from curves
        cross join range(101) as ages (age)
        where ages.age <= curves.open_age and (ages.age % {{ width }} = 0 or ages.age in (1, curves.open_age))
    ),

    survival as (
        select
            *,
            100000 * (boys * males.lx[age + 1] + (1 - boys) * females.lx[age + 1]) as lx,
            100000 * coalesce(boys * males.lx[next_age + 1] + (1 - boys) * females.lx[next_age + 1], 0)
                as next_lx,
            100000 * (
                boys * list_sum(males.person_years[age + 1:coalesce(next_age, -1)])
                + (1 - boys) * list_sum(females.person_years[age + 1:coalesce(next_age, -1)])
            ) as person_years,
            100000 * (
                boys * list_sum(males.person_years[age + 1:])
                + (1 - boys) * list_sum(females.person_years[age + 1:])
            ) as years_left
        from age_groups
    )

    select
        series,
        scenario,
        territory_id,
        level,
        year,
        sex,
        age,
        next_age - 1 as age_to,
        (lx - next_lx) / nullif(person_years, 0) as mx,
        (person_years - coalesce(next_age - age, 0) * next_lx) / nullif(lx - next_lx, 0) as ax,
        (lx - next_lx) / nullif(lx, 0) as qx,
        lx,
        lx - next_lx as dx,
        person_years,
        years_left,
        years_left / nullif(lx, 0) as ex,
        mortality_from
    from survival
{% endmacro %}
