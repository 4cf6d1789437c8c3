with given as (
    select * from {{ ref('popduck', 'stg_households') }}
    where not is_margin
),

reports as (
    select distinct
        territory_id,
        year
    from given
),

-- A territory with no count of its own has those of its parts, if they cover it.
takers as (
    {{ own_or_parts('reports', ['year']) }}
),

counts as (
    select
        takers.ancestor_id as territory_id,
        territory_id as counted_id,
        year,
        given.age_from,
        given.age_to,
        given.kind,
        given.households
    from given
    inner join takers using (territory_id, year)
),

wanted as (
    select distinct
        members.projection,
        lineage.ancestor_id as territory_id,
        projections.base_year
    from {{ ref('popduck', 'projection_territories') }} as members
    inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
    inner join {{ ref('popduck', 'lineage') }} as lineage using (territory_id)
    where not lineage.is_zone
),

restated as (
    select * exclude (part_id) from ({{ on_base_boundaries('counts', [], 'households') }})
    union all by name
    select
        wanted.projection,
        counts.*
    from wanted
    inner join counts using (territory_id)
    anti join {{ ref('popduck', 'merged_parts') }} using (projection, territory_id)
)

select restated.* from restated
inner join wanted using (projection, territory_id)
where restated.year <= wanted.base_year
