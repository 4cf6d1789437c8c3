{{ config(materialized='popduck_table') }}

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
),

reports as (
    select * from {{ ref('popduck', 'reports') }}
    where measure = 'population'
),

-- A sum is taken to be on the middle one of its parts' days.
sum_days as (
    select
        source,
        ancestor_id as territory_id,
        year,
        quantile_disc(counted_on, 0.5) as counted_on
    from {{ ref('popduck', 'contributors') }}
    where measure = 'population' and is_summed
    group by all
)

select
    flagged.*,
    coalesce(sum_days.counted_on, reports.counted_on) as counted_on,
    single_ages.age_starts,
    single_ages.ages,
    single_ages.heaped_ages
from flagged
left join reports using (source, territory_id, year)
left join sum_days using (source, territory_id, year)
left join {{ ref('popduck', 'single_ages') }} as single_ages
    on flagged.source = single_ages.source
        and flagged.territory_id = single_ages.territory_id
        and flagged.year = single_ages.year
        and flagged.sex is not distinct from single_ages.sex
        and flagged.subgroup is not distinct from single_ages.subgroup
