select * from {{ source('popduck_input', 'notes') }}
union all by name
select * from {{ source('popduck_input', 'ignored_keys') }}
