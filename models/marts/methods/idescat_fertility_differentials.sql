select
    projection,
    territory_id,
    first_year,
    last_year,
    observed_births,
    expected_births,
    raw_differential,
    differential
from {{ ref('popduck', 'idescat_differentials') }}
