{{ config(materialized='popduck_view') }}

with lineage as (
    select * from {{ ref('popduck', 'lineage') }}
),

moves as (
    select * from {{ ref('popduck', 'stg_moves') }}
    where not is_margin and migrants is not null
),

ends as (
    select
        'emigration' as measure,
        origin_id as here_id,
        destination_id as there_id,
        *
    from moves
    union all
    select
        'immigration' as measure,
        destination_id as here_id,
        origin_id as there_id,
        *
    from moves
),

-- Where the migration tables have an `internal` scope of their own, it already holds these moves.
stated as (
    select distinct
        flows.flow as measure,
        lineage.ancestor_id as territory_id,
        flows.year
    from {{ ref('popduck', 'flows') }} as flows
    inner join lineage on flows.territory_id = lineage.territory_id
    where flows.scope = 'internal'
)

select
    ends.measure,
    '' as source,
    here.ancestor_id as territory_id,
    ends.year,
    ends.sex,
    ends.age_from,
    ends.age_to,
    ends.by_cohort,
    null::varchar as subgroup,
    'internal' as scope,
    sum(ends.migrants * here.share * (1 - coalesce(there.share, 0))) as value
from ends
inner join lineage as here on ends.here_id = here.territory_id
left join lineage as there on ends.there_id = there.territory_id and here.ancestor_id = there.ancestor_id
anti join stated
    on ends.measure = stated.measure and here.ancestor_id = stated.territory_id and ends.year = stated.year
where there.share is distinct from 1
group by all
