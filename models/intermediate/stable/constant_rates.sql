{{ config(materialized='popduck_table') }}

with observed as (
    select
        territory_id,
        year,
        any_value(rates) filter (component = 'mortality' and sex = 'male') as male_rates,
        any_value(rates) filter (component = 'mortality' and sex = 'female') as female_rates,
        any_value(rates) filter (component = 'fertility' and sex = 'female') as fertility
    from {{ ref('popduck', 'schedules') }}
    where subgroup is null and not has_few_deaths
    group by territory_id, year
),

runs as (
    select * from {{ ref('popduck', 'runs') }}
    where has_rates and life_expectancy is not null and mortality is not null
),

by_sex as (
    select
        projection,
        scenario,
        territory_id,
        year,
        sex,
        mortality,
        fertility
    from runs
    where subgroup is null
    union all
    select
        projection,
        scenario,
        territory_id,
        year,
        sex,
        pooled_rates(list(mortality order by subgroup), list(ages order by subgroup)) as mortality,
        pooled_rates(
            list(fertility order by subgroup) filter (sex = 'female'), list(ages order by subgroup)
        ) as fertility
    from runs
    where subgroup is not null
    group by projection, scenario, territory_id, year, sex
)

select
    'observed' as series,
    'observed' as scenario,
    territory_id,
    year,
    survival_curve(male_rates) as males,
    survival_curve(female_rates) as females,
    fertility,
    false as by_cohort,
    study.male_share_at_birth as male_share
from observed
cross join {{ ref('popduck', 'stg_study') }} as study
union all
select
    women.projection as series,
    women.scenario,
    women.territory_id,
    women.year,
    cohort_survival_curve(men.mortality) as males,
    cohort_survival_curve(women.mortality) as females,
    women.fertility,
    choices.birth_basis = 'cohort' as by_cohort,
    choices.male_share_at_birth as male_share
from by_sex as women
inner join by_sex as men using (projection, scenario, territory_id, year)
inner join {{ ref('popduck', 'settled_choices') }} as choices on women.projection = choices.projection
where women.sex = 'female' and men.sex = 'male'
