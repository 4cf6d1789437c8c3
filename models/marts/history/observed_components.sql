select
    balances.territory_id,
    places.level,
    balances.year,
    balances.population as population_start,
    balances.births,
    balances.deaths,
    balances.immigrants,
    balances.emigrants,
    balances.net_migration,
    balances.boundary_change,
    balances.growth - (balances.births - balances.deaths + coalesce(balances.net_migration, 0)) as adjustment,
    balances.population_end,
    balances.is_census_break
from {{ ref('popduck', 'yearly_balances') }} as balances
inner join {{ ref('popduck', 'places') }} as places using (territory_id)
order by balances.territory_id, balances.year
