with changes as (
    select
        year,
        from_id,
        to_id,
        share
    from {{ ref('popduck', 'stg_territory_changes') }}
    union all by name
    select
        year + 1 as year,
        from_id,
        to_id
    from {{ ref('popduck', 'presumed_origins') }}
),

first_counts as (
    select
        territory_id,
        min(year) as year,
        arg_min(population, year) as population
    from {{ ref('popduck', 'yearly_totals') }}
    where population is not null
    group by territory_id
)

select
    changes.*,
    coalesce(places.last_year < changes.year, false) as is_ending,
    coalesce(
        if(first_counts.year >= changes.year, first_counts.population, null),
        greatest(transfers.transferred, 0)
    ) as people
from changes
inner join {{ ref('popduck', 'places') }} as places on changes.from_id = places.territory_id
left join first_counts on changes.to_id = first_counts.territory_id
left join {{ ref('popduck', 'boundary_transfers') }} as transfers
    on changes.to_id = transfers.territory_id and changes.year - 1 = transfers.year
