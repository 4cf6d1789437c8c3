with balances as (
    select * from {{ ref('popduck', 'yearly_balances') }}
    where not is_census_break
),

paces as (
    select
        territory_id,
        year,
        growth / population as pace,
        pace - lag(pace) over years as over_previous,
        pace - lead(pace) over years as over_next,
        max(year) over (partition by territory_id) - year as years_ago
    from balances
    inner join {{ ref('popduck', 'places') }} as places using (territory_id)
    where balances.population >= 500000 and not places.is_zone
    window years as (partition by territory_id order by year)
)

select
    case
        -- Small places swing by chance, so a jump must be large both in proportion and in people.
        when abs(growth) > greatest(0.25 * population, 500) then 'sudden_change'
        -- A large population moves smoothly. A recent year far from both of its neighbours is often a purge
        -- of the register, which would be projected as migration. It may be real, so it is only pointed out.
        when years_ago <= 10 and over_previous * over_next > 0
            and least(abs(over_previous), abs(over_next)) > 0.015 then 'sudden_change-spike'
    end as wording,
    'population' as input_table,
    territory_id,
    year,
    json_object('before', population, 'after', population_end, 'growth', growth) as figures
from balances
left join paces using (territory_id, year)
where wording is not null
union all by name
select
    'census_break' || if(list_contains(study.census_breaks, year), '-listed', '')
    || if(unexplained is null, '', '-measured') as wording,
    'population' as input_table,
    territory_id,
    year,
    json_object('people', unexplained) as figures
from {{ ref('popduck', 'census_breaks') }}
cross join {{ ref('popduck', 'stg_study') }} as study
