select
    name,
    file,
    is_demo,
    source,
    country,
    foreign_subgroups,
    census_breaks,
    reference_day,
    year_gone,
    oldest_age,
    first_fertile_age,
    last_fertile_age,
    male_share_at_birth,
    format_version,
    versions,
    settings
from {{ source('popduck_input', 'study') }}
