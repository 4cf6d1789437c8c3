with stocks as (
    select * from {{ ref('popduck', 'stocks') }}
    where is_default and ages is not null
),

exposed as (
    {{ rates_of_events(ref('popduck', 'counts'), 'stocks', ['territory_id']) }}
),

given as (
    select
        'mortality' as component,
        *
    from {{ ref('popduck', 'stg_mortality') }}
    union all by name
    select
        'fertility' as component,
        * replace ('female' as sex)
    from {{ ref('popduck', 'stg_fertility') }}
)

select
    component,
    territory_id,
    year,
    sex,
    subgroup,
    age_from,
    age_to,
    by_cohort,
    rate,
    probability,
    null::double as events,
    null::double as person_years
from given
where coalesce(rate, probability) is not null
union all by name
select exposed.* from exposed
anti join given using (component, territory_id, year)
