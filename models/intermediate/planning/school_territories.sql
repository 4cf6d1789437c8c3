with projected as (
    select distinct
        projection,
        territory_id
    from {{ ref('popduck', 'range_widths') }}
    where age_group = 'school'
),

-- Each territory or zone beside the nearest that is projected by age, and the nearest above that.
nearest as (
    select
        projected.projection,
        lineage.territory_id,
        list(lineage.ancestor_id order by lineage.depth) as ids
    from {{ ref('popduck', 'lineage') }} as lineage
    inner join projected on lineage.ancestor_id = projected.territory_id
    where lineage.depth = 0 or not lineage.is_zone
    group by all
),

schools as (
    select
        projections.projection,
        schools.school_id,
        schools.capacity,
        coalesce(heirs.territory_id, schools.territory_id) as territory_id,
        coalesce('group ' || schools."group", 'territory ' || schools.territory_id) as group_id
    from {{ ref('popduck', 'stg_schools') }} as schools
    cross join {{ ref('popduck', 'stg_projections') }} as projections
    left join {{ ref('popduck', 'stg_heirs') }} as heirs
        on projections.projection = heirs.projection and schools.territory_id = heirs.part_id
)

select
    schools.* exclude (territory_id),
    nearest.ids[1] as children_of,
    coalesce(nearest.ids[2], nearest.ids[1]) as parent_id
from schools
inner join nearest using (projection, territory_id)
