select * exclude (by_cohort) from {{ source('popduck_input', 'extra_migration') }}
