{{ config(materialized='popduck_table') }}

with projections as (
    select * from {{ ref('popduck', 'stg_projections') }}
),

registered as (
    select
        members.projection,
        lineage.depth,
        births.territory_id,
        births.year,
        births.sex,
        births.total
    from {{ ref('popduck', 'projection_territories') }} as members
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
),

-- Without them, the children under 5 tell, if plainly more of them are boys than is usual.
children as (
    select
        projection,
        round(sum(list_sum(stocks.ages[1:5]))) as children,
        round(sum(list_sum(stocks.ages[1:5])) filter (stocks.sex = 'male')) / nullif(children, 0)
            as male_share
    from {{ ref('popduck', 'projection_stocks') }} as stocks
    semi join {{ ref('popduck', 'projection_territories') }} using (projection, territory_id)
    inner join projections using (projection)
    where stocks.year = projections.base_year
    group by projection
),

subgroups as (
    select
        projection,
        stocks.subgroup,
        sum(stocks.ages[1]) as infants,
        sum(list_sum(stocks.ages[21:40])) filter (stocks.sex = 'female') as women,
        women * sum(infants) over whole / sum(women) over whole as expected
    from {{ ref('popduck', 'projection_stocks') }} as stocks
    semi join {{ ref('popduck', 'projection_territories') }} using (projection, territory_id)
    inner join projections using (projection)
    where stocks.year = projections.base_year and projections.subgroups
        and (projections.settings ->> 'babies') = '{}'
    group by projection, stocks.subgroup
    window whole as (partition by projection)
),

-- Subgroups are birthplaces if their names say so, or if one has under a third of the infants of its women.
birthplaces as (
    select
        projection,
        arg_max(subgroup, infants / expected) as native_subgroup
    from subgroups
    where expected > 0
    group by projection
    having bool_or(regexp_matches(subgroup, '(?i)born|birth|nacid|nacim|nascu|nascid|naix'))
        or bool_or(expected > 20 and infants < expected / 3)
)

select
    projection,
    birthplaces.native_subgroup,
    projections.birth_basis,
    methods.migration,
    study.file as study_file,
    study.country,
    coalesce(
        projections.male_share_at_birth,
        male_shares.male_share,
        case
            when children.male_share - study.male_share_at_birth > 0.005 + 2 / sqrt(children.children)
                then children.male_share
            else study.male_share_at_birth
        end
    ) as male_share_at_birth
from projections
cross join {{ ref('popduck', 'stg_study') }} as study
left join {{ ref('popduck', 'migration_methods') }} as methods using (projection)
left join male_shares using (projection)
left join children using (projection)
left join birthplaces using (projection)
