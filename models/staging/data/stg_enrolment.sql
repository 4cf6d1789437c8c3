select * from {{ source('popduck_input', 'enrolment') }}
