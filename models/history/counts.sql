{{ config(materialized='view') }}

with outdone as (
    select * from {{ ref('report_sums') }}
    where is_outdone
)

select
    own.measure,
    own.source,
    own.territory_id,
    own.year,
    own.sex,
    own.age_from,
    own.age_to,
    own.by_cohort,
    own.subgroup,
    own.scope,
    own.value,
    false as is_summed
from {{ ref('stg_counts') }} as own
anti join outdone using (measure, source, territory_id, year)
union all
select
    *,
    true as is_summed
from {{ ref('summed_counts') }}
union all
select
    *,
    true as is_summed
from {{ ref('crossing_moves') }}
