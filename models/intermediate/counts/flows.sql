{{ config(materialized='popduck_table') }}

with flows as (
    {%- for flow in ('births', 'deaths', 'immigration', 'emigration', 'marriages') %}
        select
            '{{ flow }}' as flow,
            * rename ({{ 'migrants' if flow.endswith('migration') else flow }} as count)
        from {{ ref('popduck', 'stg_' ~ flow) }}
        {{ 'union all by name' if not loop.last }}
    {%- endfor %}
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
    file
from flows
window earlier_years as (
    partition by flow, territory_id, half, sex, age_from, age_to, subgroup, scope, is_margin
    order by year
)
