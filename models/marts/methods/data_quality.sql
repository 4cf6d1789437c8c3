with notes as (
    select * from {{ ref('popduck', 'stg_notes') }}
    union all by name
    select * from {{ ref('popduck', 'builder_notes') }}
    union all by name
    select * from {{ ref('popduck', 'worded_notes') }}
)

select
    severity,
    kind,
    input_table,
    file,
    place,
    projection,
    territory_id,
    year,
    message,
    scenario,
    figures
from notes
order by
    severity desc, kind asc, projection asc, territory_id asc, year asc, file asc, place asc, message asc
