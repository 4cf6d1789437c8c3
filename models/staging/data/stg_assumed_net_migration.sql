select * exclude (file, place) from {{ source('popduck_input', 'assumed_net_migration') }}
