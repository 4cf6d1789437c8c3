{{ config(materialized='popduck_table') }}

with registered as (
    select
        territory_id,
        year,
        sum(migrants) as balance
    from {{ ref('popduck', 'registered_balances') }}
    group by all
),

changes as (
    select
        totals.*,
        coalesce(transfers.transferred, 0) as boundary_change,
        breaks.year is not null as is_census_break,
        -- A new code whose events are filed under it opens the year with nobody but those transferred.
        coalesce(totals.population, if(transfers.is_filed_as_new, 0, null)) as opening,
        -- Those at risk when the year opens, on the boundaries that its events are filed under.
        opening + if(transfers.is_filed_as_new, boundary_change, 0) as population_at_risk,
        totals.population_end - opening - boundary_change as growth
    from {{ ref('popduck', 'yearly_totals') }} as totals
    left join {{ ref('popduck', 'boundary_transfers') }} as transfers using (territory_id, year)
    left join {{ ref('popduck', 'census_breaks') }} as breaks using (territory_id, year)
)

select
    changes.* exclude (opening),
    coalesce(immigrants - emigrants, registered.balance, if(is_census_break, null, growth - births + deaths))
        as net_migration
from changes
left join registered using (territory_id, year)
