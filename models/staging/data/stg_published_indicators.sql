select * from {{ source('popduck_input', 'published_indicators') }}
