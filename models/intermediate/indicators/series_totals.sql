select
    'observed' as series,
    'observed' as scenario,
    'observed' as kind,
    columns('^(territory_id|year|population|men|women|under_5)$')
from {{ ref('popduck', 'observed_figures') }}
union all by name
select
    'projected' as kind,
    columns('^(series|scenario|territory_id|year|population|men|women|under_5)$')
from {{ ref('popduck', 'projected_figures') }}
union all by name
select
    'published' as kind,
    columns('^(series|scenario|territory_id|year|population|men|women|under_5)$')
from {{ ref('popduck', 'published_figures') }}
