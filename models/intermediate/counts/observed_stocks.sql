with totals as (
    select
        source,
        territory_id,
        year,
        sex,
        subgroup,
        sum(value) as population,
        count(*) as cells
    from {{ ref('popduck', 'counts') }}
    where measure = 'population'
    group by all
),

-- With several sources for a territory and year: the study's, else the unnamed one, else the fullest.
ranked as (
    select
        totals.source,
        dense_rank() over (
            order by
                totals.source is not distinct from any_value(study.source) desc,
                totals.source = '' desc,
                sum(totals.cells) desc,
                totals.source asc
        ) as preference
    from totals
    cross join {{ ref('popduck', 'stg_study') }} as study
    group by totals.source
),

flagged as (
    select
        totals.* exclude (cells),
        ranked.preference = min(ranked.preference) over (partition by totals.territory_id, totals.year)
            as is_default
    from totals
    inner join ranked on totals.source = ranked.source
)

select
    flagged.*,
    single_ages.age_starts,
    single_ages.ages
from flagged
left join {{ ref('popduck', 'single_ages') }} as single_ages
    on flagged.source = single_ages.source
        and flagged.territory_id = single_ages.territory_id
        and flagged.year = single_ages.year
        and flagged.sex is not distinct from single_ages.sex
        and flagged.subgroup is not distinct from single_ages.subgroup
