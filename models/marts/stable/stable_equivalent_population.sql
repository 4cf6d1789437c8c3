with structures as (
    select
        equivalents.*,
        sexes.sex,
        case when sexes.sex = 'male' then limits.male_shares else limits.female_shares end as shares
    from {{ ref('popduck', 'stable_equivalents') }} as equivalents
    inner join {{ ref('popduck', 'stable_limits') }} as limits
        using (series, scenario, year, mortality_from, fertility_from)
    cross join (values ('male'), ('female')) as sexes (sex)
)

select
    structures.series,
    structures.scenario,
    structures.territory_id,
    structures.level,
    structures.year,
    structures.sex,
    ages.age::integer as age,
    structures.shares[ages.age + 1] as population_share,
    structures.shares[ages.age + 1] * structures.stable_equivalent as population
from structures
cross join range(101) as ages (age)
where ages.age < len(structures.shares)
