select
    projection,
    scenario,
    territory_id,
    year,
    sex,
    age_from,
    age_to,
    by_cohort,
    births,
    deaths,
    immigrants,
    emigrants,
    net_migration,
    file,
    place
from {{ source('popduck_input', 'published_components') }}
