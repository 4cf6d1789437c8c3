-- A band is checked only where the groups of pupils make it up exactly.
with enrolled as (
    select
        enrolment.territory_id,
        enrolment.year,
        bands.ages,
        bands.age_from,
        bands.age_to,
        bands.enrolment_tolerance,
        sum(enrolment.pupils) as pupils
    from {{ ref('popduck', 'stg_enrolment') }} as enrolment
    inner join {{ ref('popduck', 'school_bands') }} as bands
        on enrolment.age_from >= bands.age_from and enrolment.age_to <= bands.age_to
    where bands.is_compulsory and not enrolment.is_margin
    group by all
    having sum((enrolment.age_to - enrolment.age_from + 1) / (1 + (enrolment.sex is not null)::int))
        = bands.age_to - bands.age_from + 1
),

compared as (
    select
        runs.projection,
        runs.scenario,
        runs.territory_id,
        runs.level,
        runs.year,
        enrolled.ages,
        enrolled.pupils,
        enrolled.enrolment_tolerance,
        sum(list_sum(runs.ages[enrolled.age_from + 1:enrolled.age_to + 1])) as population
    from {{ ref('popduck', 'runs') }} as runs
    inner join enrolled on runs.territory_id = enrolled.territory_id and runs.year = enrolled.year
    where runs.ages is not null
    group by all
)

select
    projection,
    scenario,
    territory_id,
    compared.level,
    compared.year,
    compared.ages,
    compared.population,
    compared.pupils,
    compared.pupils / {{ divisor('compared.population') }} as pupils_per_person,
    abs(compared.pupils - compared.population)
    <= compared.enrolment_tolerance * compared.population as agrees,
    coalesce(choices.is_chosen, false) as is_chosen
from compared
left join {{ ref('popduck', 'school_scenarios') }} as choices using (projection, scenario, territory_id)
order by all
