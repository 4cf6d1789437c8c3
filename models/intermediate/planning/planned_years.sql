with changed as (
    select
        projection,
        scenario,
        territory_id,
        year
    from {{ ref('popduck', 'added_people') }}
    union all
    select
        projection,
        scenario,
        territory_id,
        year - 1 as year
    from {{ ref('popduck', 'dwelling_plans') }}
    where steers
)

select distinct
    changed.projection,
    changed.scenario,
    lineage.ancestor_id as territory_id,
    changed.year
from changed
inner join {{ ref('popduck', 'lineage') }} as lineage using (territory_id)
inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
where changed.year >= projections.base_year and exists (from {{ ref('popduck', 'stg_schools') }})
