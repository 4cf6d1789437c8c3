select
    projection,
    territory_id,
    base_share,
    mean_share,
    mean_ratio,
    ratios::integer as ratios,
    share,
    ratio
from {{ ref('popduck', 'share_trends') }}
