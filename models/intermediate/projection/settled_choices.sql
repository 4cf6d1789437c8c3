with projections as (
    select * from {{ ref('popduck', 'stg_projections') }}
),

members as (
    select * from {{ ref('popduck', 'projection_territories') }}
),

registered as (
    select
        members.projection,
        lineage.depth,
        births.territory_id,
        births.year,
        births.sex,
        births.total
    from members
    inner join projections on members.projection = projections.projection
    inner join {{ ref('popduck', 'lineage') }} as lineage on members.territory_id = lineage.territory_id
    inner join {{ ref('popduck', 'flow_totals') }} as births on lineage.ancestor_id = births.territory_id
    where births.flow = 'births' and births.sex is not null and not lineage.is_zone
        and projections.base_year - births.year between 1 and 10
    group by all
),

-- Under 10,000 births, chance moves the share by more than it differs between countries.
male_shares as (
    select
        projection,
        sum(total) filter (sex = 'male') / sum(total) as male_share
    from registered
    group by projection, depth
    having sum(total) >= 10000
    qualify depth = min(depth) over (partition by projection)
)

select
    projection,
    projections.birth_basis,
    methods.migration,
    study.file as study_file,
    study.country,
    coalesce(projections.male_share_at_birth, male_shares.male_share, study.male_share_at_birth)
        as male_share_at_birth
from projections
cross join {{ ref('popduck', 'stg_study') }} as study
left join {{ ref('popduck', 'migration_methods') }} as methods using (projection)
left join male_shares using (projection)
