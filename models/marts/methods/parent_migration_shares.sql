select
    projection,
    territory_id,
    ancestor_id,
    flow,
    migrants,
    ancestor_migrants,
    share
from {{ ref('popduck', 'migration_shares') }}
