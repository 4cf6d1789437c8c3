{{ config(materialized='popduck_table') }}

with totals as (
    select * from {{ ref('popduck', 'yearly_totals') }}
),

registered_deaths as (
    select * from totals
    where deaths is not null
),

-- Deaths change slowly, so the last registered figure will do for a few years.
balances as (
    select
        totals.territory_id,
        totals.year,
        places.level,
        totals.population,
        totals.population_end - totals.population - coalesce(transfers.transferred, 0)
        - (totals.births - registered_deaths.deaths + totals.immigrants - totals.emigrants) as unexplained
    from totals
    asof join registered_deaths
        on totals.territory_id = registered_deaths.territory_id and totals.year >= registered_deaths.year
    inner join {{ ref('popduck', 'places') }} as places on totals.territory_id = places.territory_id
    left join {{ ref('popduck', 'boundary_transfers') }} as transfers
        on totals.territory_id = transfers.territory_id and totals.year = transfers.year
    where totals.year - registered_deaths.year <= 7 and not places.is_zone
),

-- Flows that leave some moves out miss by about as much every year, and that is no break.
surprises as (
    select
        year,
        level,
        population,
        least(abs(unexplained), abs(unexplained - median(unexplained) over earlier)) as surprise
    from balances
    where unexplained is not null
    window earlier as (partition by territory_id order by year rows between 5 preceding and 1 preceding)
),

-- A census moves everyone's figure at once: the year is a break when the stocks of a whole level miss
-- their registered flows by over 0.5%.
break_years as (
    select year
    from surprises
    group by year, level
    having sum(surprise) > 0.005 * sum(population)
    union
    select unnest(census_breaks) as year from {{ ref('popduck', 'stg_study') }}
),

paces as (
    select
        territory_id,
        year,
        places.level,
        totals.population,
        (totals.population_end - coalesce(transfers.transferred, 0)) / totals.population - 1 as pace,
        abs(pace - median(pace) over years) > greatest(0.03, 8 * mad(pace) over years) as is_step,
        count(*) over years as known_years
    from totals
    inner join {{ ref('popduck', 'places') }} as places using (territory_id)
    left join {{ ref('popduck', 'boundary_transfers') }} as transfers using (territory_id, year)
    where totals.population >= 50000 and totals.population_end is not null and not places.is_zone
    window years as (partition by territory_id)
),

-- With no registered moves, a country's census shows as a step in many of its large territories at once.
steps as (
    select
        tiers.root_id,
        year
    from paces
    inner join {{ ref('popduck', 'tiers') }} as tiers using (territory_id)
    anti join surprises using (year, level)
    where paces.known_years >= 6
    group by tiers.root_id, year, paces.level
    having count(*) filter (paces.is_step) >= greatest(3, 0.2 * count(*))
)

select
    totals.territory_id,
    totals.year,
    balances.unexplained
from totals
left join {{ ref('popduck', 'tiers') }} as tiers using (territory_id)
left join balances using (territory_id, year)
where totals.population is not null and totals.population_end is not null
    and (
        totals.year in (select break_years.year from break_years)
        or (tiers.root_id, totals.year) in (select (steps.root_id, steps.year) from steps)
    )
