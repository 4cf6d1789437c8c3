with ends as (
    select
        *,
        unnest(['emigration', 'immigration']) as measure,
        unnest([origin_id, destination_id]) as here_id,
        unnest([destination_id, origin_id]) as there_id
    from {{ ref('popduck', 'stg_moves') }}
    where not is_margin and migrants is not null
),

-- Where the migration tables have an `internal` scope of their own, it already holds these moves.
stated as (
    select distinct
        flows.flow as measure,
        lineage.ancestor_id as territory_id,
        flows.year
    from {{ ref('popduck', 'flows') }} as flows
    inner join {{ ref('popduck', 'lineage') }} as lineage using (territory_id)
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
inner join {{ ref('popduck', 'lineage') }} as here on ends.here_id = here.territory_id
left join {{ ref('popduck', 'lineage') }} as there
    on ends.there_id = there.territory_id and here.ancestor_id = there.ancestor_id
anti join stated
    on ends.measure = stated.measure and here.ancestor_id = stated.territory_id and ends.year = stated.year
where there.share is distinct from 1
group by all
