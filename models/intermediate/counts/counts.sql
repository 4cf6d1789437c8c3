with superseded as (
    select * from {{ ref('popduck', 'report_sums') }}
    where is_superseded
)

select
    own.* exclude (file, counted_on),
    false as is_summed
from {{ ref('popduck', 'reported_counts') }} as own
anti join superseded using (measure, source, territory_id, year)
union all
select
    *,
    true as is_summed
from {{ ref('popduck', 'summed_counts') }}
