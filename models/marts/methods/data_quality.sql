with notes as (
    select * from {{ source('input', 'notes') }}
    union all by name
    select * from {{ ref('history_notes') }}
    union all by name
    select * from {{ ref('projection_notes') }}
    union all by name
    select * from {{ ref('estimate_notes') }}
)

select
    severity,
    kind,
    input_table,
    file,
    place,
    projection,
    territory_id,
    year::integer as year,
    message
from notes
order by
    severity desc, kind asc, projection asc, territory_id asc, year asc, file asc, place asc, message asc
