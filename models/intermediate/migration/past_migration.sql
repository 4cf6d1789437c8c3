with balances as (
    select
        balances.*,
        methods.migration != 'residual' and balances.registered is not null as is_registered
    from {{ ref('popduck', 'past_balances') }} as balances
    inner join {{ ref('popduck', 'migration_methods') }} as methods using (projection)
)

-- Registered flows and balances come first, since they hold no correction of the count.
select
    projection,
    territory_id,
    year,
    people,
    growth,
    if(is_registered, registered, coalesce(registered_balance, residual)) as net_migration,
    if(is_registered or registered_balance is not null, 1, 1 / span) as measures
from balances
where net_migration is not null
