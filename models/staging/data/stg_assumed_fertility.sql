select * exclude (file, place) from {{ source('popduck_input', 'assumed_fertility') }}
