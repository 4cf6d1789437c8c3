select
    projection,
    territory_id,
    size_class,
    general_fertility_rate,
    immigration_rate,
    emigration_rate
from {{ ref('popduck', 'ieex_rates') }}
