{{ config(materialized='popduck_view') }}

with superseded as (
    select * from {{ ref('popduck', 'report_sums') }}
    where is_superseded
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
from {{ ref('popduck', 'reported_counts') }} as own
anti join superseded using (measure, source, territory_id, year)
union all
select
    *,
    true as is_summed
from {{ ref('popduck', 'summed_counts') }}
