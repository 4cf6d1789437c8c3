with settings as (
    select
        (settings::json ->> '$.derived.school_bands')::json::integer[] as limits,
        (settings::json ->> '$.derived.compulsory_ages')::json::integer[] as compulsory,
        (settings::json ->> '$.derived.enrolment_tolerance')::double as enrolment_tolerance
    from {{ ref('popduck', 'stg_study') }}
),

bands as (
    select
        unnest(limits[:-2]) as age_from,
        unnest(limits[2:]) - 1 as age_to,
        compulsory,
        enrolment_tolerance
    from settings
)

select
    {{ age_label('age_from', 'age_to') }} as ages,
    age_from,
    age_to,
    age_from >= compulsory[1] and age_to <= compulsory[2] as is_compulsory,
    enrolment_tolerance
from bands
