select
    edition,
    projection,
    scenario,
    territory_id,
    places.level,
    year,
    before,
    after,
    base,
    fertility,
    mortality,
    migration,
    after - before - base - fertility - mortality - migration as other,
    projection || '/' || scenario as series_key
from {{ ref('popduck', 'revised_totals') }}
inner join {{ ref('popduck', 'places') }} as places using (territory_id)
