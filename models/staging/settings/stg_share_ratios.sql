select
    projection,
    territory_id,
    ratio
from {{ source('popduck_input', 'share_ratios') }}
