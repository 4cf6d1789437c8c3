select
    levels.* exclude (file, place) replace (coalesce(levels.this_year_only, false) as this_year_only),
    -- Any other measure is a sum of people, which migration meets.
    coalesce(measures.component, 'migration') as component,
    coalesce(measures.flow, 'people') as flow
from {{ source('popduck_input', 'assumed_levels') }} as levels
left join {{ source('popduck_input', 'measures') }} as measures using (measure)
