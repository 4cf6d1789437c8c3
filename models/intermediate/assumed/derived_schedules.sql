{{ config(materialized='popduck_table') }}

with given as (
    select
        rates.measure,
        rates.territory_id,
        rates.scenario,
        rates.year,
        sexes.sex,
        rates.sex is not null as names_sex,
        spread_rates(
            list(coalesce(rates.age_from, 0)), list(rates.age_to), list(rates.rate)
        ) as rates
    from {{ ref('popduck', 'stg_derived_rates') }} as rates
    inner join (values ('male'), ('female')) as sexes (sex) on coalesce(rates.sex = sexes.sex, true)
    group by all
),

most_particular as (
    select * from given
    qualify names_sex = bool_or(names_sex) over (partition by measure, territory_id, scenario, sex, year)
)

-- Each year's rates hold until the next year given, toward which they move in a straight line.
select
    measure,
    territory_id,
    scenario,
    sex,
    year,
    lag(year) over by_year is null as is_first,
    lead(year) over by_year as next_year,
    rates,
    lead(rates) over by_year as next_rates
from most_particular
window by_year as (partition by measure, territory_id, scenario, sex order by year)
