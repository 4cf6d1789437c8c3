select
    levels.territory_id,
    levels.scenario,
    levels.year,
    levels.sex,
    levels.subgroup,
    measure,
    levels.value,
    measures.component,
    measures.flow
from {{ source('popduck_input', 'assumed_levels') }} as levels
inner join {{ source('popduck_input', 'measures') }} as measures using (measure)
