select * from {{ source('popduck_input', 'marriages') }}
