{{ config(materialized='popduck_table') }}

with superseded as (
    select * from {{ ref('popduck', 'report_sums') }}
    where is_superseded
),

standing as (
    select reports.* from {{ ref('popduck', 'reports') }} as reports
    anti join superseded using (measure, source, territory_id, year)
),

-- For each ancestor, the highest territories beneath it that report, if together they cover it.
parts as (
    {{ complete_parts('standing', ['measure', 'source', 'year']) }}
)

select
    parts.measure,
    parts.source,
    parts.year,
    parts.territory_id,
    parts.ancestor_id,
    parts.share,
    parts.counted_on,
    own.territory_id is null as is_summed,
    bool_and(parts.has_sex) over whole as has_sex,
    bool_and(parts.has_age) over whole
    and bool_and(parts.by_cohort) over whole = bool_or(parts.by_cohort) over whole as has_age,
    bool_and(parts.has_subgroup) over whole as has_subgroup
from parts
left join standing as own
    on parts.measure = own.measure and parts.source = own.source
        and parts.year = own.year and parts.ancestor_id = own.territory_id
window whole as (partition by parts.measure, parts.source, parts.year, parts.ancestor_id)
