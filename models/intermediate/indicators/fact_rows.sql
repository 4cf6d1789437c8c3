{{ config(materialized='popduck_table') }}

select
    series,
    scenario,
    territory_id,
    year,
    sex,
    sum_by_age(list(ages order by subgroup)) as ages
from {{ ref('popduck', 'age_structures') }}
where subgroup is not null and ages is not null
group by all
union all by name
select
    totals.series,
    totals.scenario,
    totals.territory_id,
    totals.year,
    sexes.sex,
    [case sexes.sex when 'male' then totals.men when 'female' then totals.women else totals.population end]
        as ages
from {{ ref('popduck', 'series_totals') }} as totals
cross join (values ('male'), ('female'), (null)) as sexes (sex)
where totals.under_5 is null
    and totals.population is not null
    and (sexes.sex is null) = (totals.men + totals.women is null)
