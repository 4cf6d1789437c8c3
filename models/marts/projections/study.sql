select
    name,
    file,
    format_version::integer as format_version,
    versions,
    settings
from {{ ref('popduck', 'stg_study') }}
