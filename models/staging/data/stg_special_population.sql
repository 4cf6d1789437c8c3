select * exclude (by_cohort) from {{ source('popduck_input', 'special_population') }}
