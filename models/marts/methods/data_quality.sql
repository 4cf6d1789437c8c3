with notes as (
    select * from {{ ref('popduck', 'stg_notes') }}
    union all by name
    select * from {{ ref('popduck', 'stg_ignored_keys') }}
    union all by name
    select * from {{ ref('popduck', 'history_notes') }}
    union all by name
    select * from {{ ref('popduck', 'projection_notes') }}
    union all by name
    select * from {{ ref('popduck', 'forecast_notes') }}
    union all by name
    select * from {{ ref('popduck', 'housing_notes') }}
    union all by name
    select * from {{ ref('popduck', 'special_notes') }}
    union all by name
    select * from {{ ref('popduck', 'replacement_notes') }}
    union all by name
    select * from {{ ref('popduck', 'builder_notes') }}
    union all by name
    select * from {{ ref('popduck', 'estimate_notes') }}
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
