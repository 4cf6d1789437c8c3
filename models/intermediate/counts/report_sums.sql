{{ config(materialized='popduck_table') }}

-- For each ancestor, the highest territories beneath it that report, if together they cover it.
with parts as (
    {{ complete_parts(ref('popduck', 'reports'), ['measure', 'source', 'year']) }}
),

sums as (
    select
        measure,
        source,
        ancestor_id as territory_id,
        year,
        bool_and(has_sex) as has_sex,
        bool_and(has_age) as has_age,
        sum(total) as total,
        quantile_disc(counted_on, 0.5) as counted_on
    from parts
    group by all
)

select
    reports.measure,
    reports.source,
    reports.territory_id,
    reports.year,
    reports.total,
    sums.total as children_total,
    reports.file,
    -- A parent's migrants are not the sum of its children's, so its own figure always stands.
    reports.measure not in ('immigration', 'emigration')
    and (sums.has_age, sums.has_sex) > (reports.has_age, reports.has_sex) as is_superseded
from {{ ref('popduck', 'reports') }} as reports
inner join sums using (measure, source, territory_id, year)
-- Counts on different days need not agree, and neither replaces the other.
where coalesce(abs(reports.counted_on - sums.counted_on), 0) <= 1
