with changes as (
    select
        totals.*,
        coalesce(transfers.transferred, 0) as boundary_change,
        -- Those at risk when the year opens, on the boundaries that its events are filed under.
        totals.population + if(transfers.is_filed_as_new, transfers.transferred, 0) as population_at_risk,
        breaks.year is not null as is_census_break,
        totals.population_end - totals.population - coalesce(transfers.transferred, 0) as growth
    from {{ ref('popduck', 'yearly_totals') }} as totals
    left join {{ ref('popduck', 'boundary_transfers') }} as transfers using (territory_id, year)
    left join {{ ref('popduck', 'census_breaks') }} as breaks using (territory_id, year)
)

select
    *,
    coalesce(immigrants - emigrants, if(is_census_break, null, growth - births + deaths)) as net_migration
from changes
