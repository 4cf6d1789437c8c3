select
    * exclude (is_complete) replace (
        coalesce(source, '') as source,
        coalesce(counted_on, reference_date, make_date(year, 1, 1)) as counted_on
    ),
    reference_date is null and is_complete as is_january_count
from {{ source('popduck_input', 'population') }}
