with flows as (
    select
        'births' as flow,
        * rename (births as count)
    from {{ ref('popduck', 'stg_births') }}
    union all by name
    select
        'deaths' as flow,
        * rename (deaths as count)
    from {{ ref('popduck', 'stg_deaths') }}
    union all by name
    select
        'immigration' as flow,
        * rename (migrants as count)
    from {{ ref('popduck', 'stg_immigration') }}
    union all by name
    select
        'emigration' as flow,
        * rename (migrants as count)
    from {{ ref('popduck', 'stg_emigration') }}
    union all by name
    select
        'marriages' as flow,
        * rename (marriages as count)
    from {{ ref('popduck', 'stg_marriages') }}
)

-- A blank cell takes the last earlier value of the same cell. Later years are not used, so that a
-- back-test cannot see them.
select
    flow,
    territory_id,
    year,
    half,
    sex,
    age_from,
    age_to,
    coalesce(by_cohort, false) as by_cohort,
    subgroup,
    scope,
    coalesce(last_value(count ignore nulls) over earlier_years, 0) as count,
    is_margin,
    file,
    place
from flows
window earlier_years as (
    partition by flow, territory_id, half, sex, age_from, age_to, subgroup, scope, is_margin
    order by year
)
