select
    name,
    file,
    format_version::integer as format_version,
    versions,
    settings,
    reference_day
from {{ ref('popduck', 'stg_study') }}
