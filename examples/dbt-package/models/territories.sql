select
    town_code as territory_id,
    town_name as name,
    'town' as level,
    '02' as parent_id
from {{ ref('towns') }}
union all
select
    '02' as territory_id,
    'Teal Highlands' as name,
    'county' as level,
    null as parent_id
