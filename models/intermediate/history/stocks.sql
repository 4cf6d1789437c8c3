-- An estimate is a source like any other, but it is the default only where the study says so: it must not
-- pass for an observation unasked.
with estimated as (
    select
        runs.estimate as source,
        runs.territory_id,
        year(runs.reference_date)::int as year,
        runs.sex,
        null::varchar as subgroup,
        runs.population,
        coalesce(runs.estimate = study.source, false) as is_default,
        runs.reference_date as counted_on,
        runs.age_starts,
        runs.ages
    from {{ ref('popduck', 'estimate_runs') }} as runs
    cross join {{ ref('popduck', 'stg_study') }} as study
    where runs.is_current and month(runs.reference_date) = 1
),

replaced as (
    select distinct
        territory_id,
        year
    from estimated
    where is_default
)

select observed.* replace (observed.is_default and replaced.year is null as is_default)
from {{ ref('popduck', 'observed_stocks') }} as observed
left join replaced using (territory_id, year)
union all by name
select * from estimated
