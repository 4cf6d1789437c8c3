select
    projection,
    scenario,
    territory_id,
    level,
    year,
    sex,
    sum(population) as population_start,
    sum(births) as births,
    sum(deaths) as deaths,
    sum(immigrants) as immigrants,
    sum(emigrants) as emigrants,
    sum(net_migration) as net_migration,
    sum(adjustment) as adjustment,
    sum(population_end) as population_end,
    sum(unmet_departures) as unmet_departures,
    projection || '/' || scenario as series_key
from {{ ref('popduck', 'runs') }}
where population_end is not null
group by projection, scenario, territory_id, level, year, sex
