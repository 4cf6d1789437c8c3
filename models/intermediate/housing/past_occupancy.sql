with dwellings as (
    select
        territory_id,
        year,
        arg_min(dwellings, (scenario is not null, scenario not in ('medium', 'central'), scenario))
            as dwellings
    from {{ ref('popduck', 'stg_dwellings') }}
    group by all
),

people as (
    select
        projection,
        territory_id,
        year,
        sum(population) as population
    from {{ ref('popduck', 'household_stocks') }}
    semi join dwellings using (territory_id)
    group by all
)

-- A census of dwellings goes with the nearest count of people, up to two years away.
select
    people.projection,
    people.territory_id,
    dwellings.year,
    arg_min(people.population, (abs(people.year - dwellings.year), people.year))
    / any_value(dwellings.dwellings) as persons_per_dwelling
from people
inner join dwellings
    on people.territory_id = dwellings.territory_id and abs(people.year - dwellings.year) <= 2
inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
where projections.base_year - dwellings.year between 0 and 15
    and dwellings.dwellings > 0 and people.population > 0
group by all
