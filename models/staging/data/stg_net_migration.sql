select * from {{ source('popduck_input', 'net_migration') }}
