select * from {{ source('popduck_input', 'territory_changes') }}
