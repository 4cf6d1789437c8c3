{{ config(materialized='popduck_table') }}

with given as (
    select * from {{ ref('popduck', 'stg_net_migration') }}
    where not is_margin
    window report as (partition by territory_id, year)
    qualify bool_or(half is null) over report or count(distinct half) over report = 2
),

reports as (
    select
        territory_id,
        year,
        bool_and(scope is not distinct from 'abroad') as is_abroad
    from given
    group by all
),

-- A territory with no figures of its own has those of its parts, if they cover it.
takers as (
    {{ own_or_parts('reports', ['year']) }}
)

select
    takers.ancestor_id as territory_id,
    year,
    given.sex,
    given.age_from,
    given.age_to,
    given.by_cohort,
    takers.territory_id as reported_by_id,
    sum(given.migrants * takers.share) as migrants
from given
inner join takers using (territory_id, year)
inner join {{ ref('popduck', 'tiers') }} as tiers on takers.ancestor_id = tiers.territory_id
-- A balance with abroad alone is all the migration of a whole country, but not of its parts.
where tiers.tier = 0 or not takers.is_abroad
group by all
