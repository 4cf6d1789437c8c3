{{ config(materialized='popduck_table') }}

with usable as (
    select
        projections.projection,
        stocks.* exclude (heaped_ages)
    from {{ ref('popduck', 'stg_projections') }} as projections
    inner join {{ ref('popduck', 'stocks') }} as stocks
        on projections.base_year >= stocks.year
            and if(projections.source is null, stocks.is_default, projections.source = stocks.source)
),

-- A stock by age with no sex becomes two.
sexed as (
    select
        usable.* replace (
            coalesce(shares.sex, usable.sex) as sex,
            if(shares.sex is null, usable.population, list_dot_product(usable.ages, shares.shares))
                as population,
            if(
                shares.sex is null,
                usable.ages,
                [age[1] * age[2] for age in list_zip(usable.ages, shares.shares)]
            ) as ages
        ),
        shares.basis as sexes_from
    from usable
    left join {{ ref('popduck', 'sex_shares') }} as shares
        on usable.projection = shares.projection and usable.territory_id = shares.territory_id
            and usable.year = shares.year and usable.sex is null and usable.ages is not null
    where shares.sex is not null
        or usable.territory_id in (select merged.part_id from {{ ref('popduck', 'merged_parts') }} as merged)
),

renamed as (
    select * rename (projection as own_projection) from sexed
),

parts as (
    {{ on_base_boundaries('renamed', ['own_projection'], 'population', 'ages') }}
),

-- Parts are added at the detail that they all have.
levelled as (
    select
        * replace (
            if(bool_and(sex is not null) over whole, sex, null) as sex,
            if(bool_and(subgroup is not null) over whole, subgroup, null) as subgroup,
            if(bool_and(ages is not null) over whole, ages, null) as ages
        )
    from parts
    where projection = own_projection
    window whole as (partition by projection, territory_id, year)
)

select
    projection,
    min(source) as source,
    territory_id,
    year,
    sex,
    subgroup,
    sum(population) as population,
    bool_and(is_default) as is_default,
    max(counted_on) as counted_on,
    min(age_starts) as age_starts,
    sum_by_age(list(ages order by part_id, ages) filter (ages is not null)) as ages,
    min(sexes_from) as sexes_from
from levelled
group by projection, territory_id, year, sex, subgroup
union all by name
select sexed.* from sexed
anti join {{ ref('popduck', 'merged_parts') }} using (projection, territory_id)
where sexed.sexes_from is not null
