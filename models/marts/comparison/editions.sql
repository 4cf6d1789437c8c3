select
    edition,
    frozen_on::date as frozen_on,
    projection,
    method,
    level,
    base_year,
    horizon,
    hypotheses,
    settings,
    input_hashes,
    versions
from {{ ref('popduck', 'stg_editions') }}
