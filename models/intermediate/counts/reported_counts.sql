with population as (
    select * from {{ ref('popduck', 'stg_population') }}
    where is_january_count
),

whole_years as (
    select
        flow,
        territory_id,
        year
    from {{ ref('popduck', 'flows') }}
    where not is_margin
    group by all
    having bool_or(half is null) or count(distinct half) = 2
)

select
    'population' as measure,
    source,
    territory_id,
    year,
    sex,
    age_from,
    age_to,
    false as by_cohort,
    subgroup,
    null::varchar as scope,
    population as value,
    file,
    counted_on
from population
where not is_margin
union all
select
    flows.flow as measure,
    '' as source,
    flows.territory_id,
    flows.year,
    flows.sex,
    flows.age_from,
    flows.age_to,
    flows.by_cohort,
    flows.subgroup,
    flows.scope,
    sum(flows.count) as value,
    min(flows.file) as file,
    null::date as counted_on
from {{ ref('popduck', 'flows') }} as flows
semi join whole_years using (flow, territory_id, year)
where not flows.is_margin
group by all
