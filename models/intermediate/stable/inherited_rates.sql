{{ config(materialized='popduck_table') }}

with held as (
    select
        series,
        scenario,
        territory_id,
        year,
        males.person_years is not null and females.person_years is not null as has_mortality,
        fertility is not null as has_fertility
    from {{ ref('popduck', 'constant_rates') }}
),

observed as (
    select * from held
    where series = 'observed'
),

counted as (
    select
        territory_id,
        year
    from {{ ref('popduck', 'stocks') }}
    union
    select
        territory_id,
        year
    from observed
),

providers as (
    select
        observed.series,
        observed.scenario,
        counted.territory_id,
        counted.year,
        arg_min(observed.territory_id, lineage.depth) filter (observed.has_mortality) as mortality_from,
        arg_min(observed.territory_id, lineage.depth) filter (observed.has_fertility) as fertility_from
    from counted
    inner join {{ ref('popduck', 'lineage') }} as lineage on counted.territory_id = lineage.territory_id
    inner join observed on lineage.ancestor_id = observed.territory_id and counted.year = observed.year
    where lineage.depth = 0 or not lineage.is_zone
    group by observed.series, observed.scenario, counted.territory_id, counted.year
    union all
    select
        series,
        scenario,
        territory_id,
        year,
        territory_id as mortality_from,
        territory_id as fertility_from
    from held
    where series != 'observed' and has_mortality
)

select
    providers.*,
    places.level
from providers
inner join {{ ref('popduck', 'places') }} as places on providers.territory_id = places.territory_id
where providers.mortality_from is not null
order by providers.series, providers.scenario, providers.territory_id, providers.year
