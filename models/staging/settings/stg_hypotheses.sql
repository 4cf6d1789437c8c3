select * from {{ source('popduck_input', 'hypotheses') }}
