select
    series,
    scenario,
    series_key,
    kind,
    first_year,
    last_year,
    has_ages,
    territories,
    preference
from {{ ref('popduck', 'all_series') }}
order by preference, scenario
