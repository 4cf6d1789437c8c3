{{ config(materialized='popduck_table') }}

with observed as (
    select * from {{ ref('popduck', 'constant_rates') }}
    where series = 'observed'
),

pairs as (
    select distinct
        year,
        mortality_from,
        fertility_from
    from {{ ref('popduck', 'inherited_rates') }}
    where series = 'observed'
),

rates as (
    select
        births.* exclude (territory_id) replace (mortality.males as males, mortality.females as females),
        pairs.mortality_from,
        pairs.fertility_from
    from pairs
    inner join observed as mortality
        on pairs.year = mortality.year and pairs.mortality_from = mortality.territory_id
    inner join observed as births
        on pairs.year = births.year and pairs.fertility_from = births.territory_id
    union all
    select
        * exclude (territory_id),
        territory_id as mortality_from,
        territory_id as fertility_from
    from {{ ref('popduck', 'constant_rates') }}
    where series != 'observed'
),

-- Materialized, so that the function is called once and not for each of its fields.
solved as materialized (
    select
        series,
        scenario,
        year,
        mortality_from,
        fertility_from,
        stable_equivalent(males.person_years, females.person_years, fertility, male_share, by_cohort)
            as stable
    from rates
)

select
    solved.* exclude (stable),
    stable.*
from solved
