{{ config(materialized='popduck_table') }}

with sexless as (
    select distinct
        projections.projection,
        projections.base_year,
        stocks.territory_id,
        stocks.year
    from {{ ref('popduck', 'stocks') }} as stocks
    inner join {{ ref('popduck', 'stg_projections') }} as projections on stocks.year <= projections.base_year
    where stocks.sex is null and stocks.ages is not null
),

lineage as (
    select * from {{ ref('popduck', 'lineage') }}
    semi join sexless using (territory_id)
    where not is_zone
),

counted as (
    select
        territory_id,
        year,
        sum_by_age(list(ages order by subgroup) filter (sex = 'male')) as men,
        sum_by_age(list(ages order by subgroup) filter (sex = 'female')) as women
    from {{ ref('popduck', 'stocks') }}
    where is_default and ages is not null and territory_id in (select lineage.ancestor_id from lineage)
    group by all
),

-- Those who would be alive under a life table.
surviving as (
    select
        territory_id,
        year,
        study.male_share_at_birth as boys,
        survival_curve(any_value(rates) filter (sex = 'male')).person_years as men,
        survival_curve(any_value(rates) filter (sex = 'female')).person_years as women
    from {{ ref('popduck', 'schedules') }}
    cross join {{ ref('popduck', 'stg_study') }} as study
    where component = 'mortality' and not has_few_deaths
        and territory_id in (select lineage.ancestor_id from lineage)
    group by all
),

patterns as (
    select
        *,
        0.5 as boys,
        'nearest_count' as basis,
        1 as preference,
        year as known_from
    from counted
    union all by name
    select
        *,
        'nearest_life_table' as basis,
        2 as preference,
        year + 1 as known_from
    from surviving
),

nearest as (
    select
        sexless.projection,
        sexless.territory_id,
        sexless.year,
        patterns.basis,
        [
            (patterns.boys * age[1] + 1e-12) / (patterns.boys * age[1] + (1 - patterns.boys) * age[2] + 2e-12)
            for age in list_zip(patterns.men, patterns.women)
        ] as men
    from sexless
    inner join lineage on sexless.territory_id = lineage.territory_id
    inner join patterns on lineage.ancestor_id = patterns.territory_id
    where patterns.men is not null and patterns.women is not null
    qualify row_number() over (
            partition by sexless.projection, sexless.territory_id, sexless.year
            -- A pattern from after the base is the last resort, so that later data change nothing.
            order by
                patterns.known_from > sexless.base_year, patterns.preference, lineage.depth,
                abs(patterns.year - sexless.year), patterns.year
        ) = 1
)

select
    projection,
    territory_id,
    year,
    sexes.sex,
    coalesce(nearest.basis, 'equal_halves') as basis,
    [
        if(sexes.sex = 'male', share, 1 - share)
        for share in coalesce(nearest.men, [0.5::double for age in range(study.oldest_age + 1)])
    ] as shares
from sexless
left join nearest using (projection, territory_id, year)
cross join (values ('male'), ('female')) as sexes (sex)
cross join {{ ref('popduck', 'stg_study') }} as study
