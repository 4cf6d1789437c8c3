with sections as (
    select
        section.key as estimate,
        section.value::varchar as settings
    from {{ ref('popduck', 'stg_study') }} as study
    cross join json_each(study.settings, '$.estimates') as section
)

select
    estimate,
    settings ->> 'level' as level,
    (settings ->> 'base_year')::int as base_year,
    (settings ->> 'last_year')::int as last_year,
    settings ->> 'source' as source,
    (settings ->> 'censuses')::json::date[] as censuses,
    settings ->> 'control' as control,
    settings ->> 'control_source' as control_source,
    settings ->> 'migration' as migration,
    settings
from sections
