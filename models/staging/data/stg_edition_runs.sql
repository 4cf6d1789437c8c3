select
    * exclude (scale),
    -- The ages were rounded, and add up to the total again.
    [people * scale for people in thousandths] as ages
from (
    select
        *,
        population / greatest(list_sum(thousandths), 1) as scale
    from {{ source('popduck_input', 'edition_runs') }}
) as scaled
