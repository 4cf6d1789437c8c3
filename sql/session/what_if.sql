-- This stands in a file of popduck 0.1.0, which lacks the tables that what_if_homes.sql reads.
create or replace temp macro what_if_homes() as table
select
    null::varchar as projection,
    null::varchar as scenario,
    null::varchar as territory_id,
    null::double as usual_size,
    null::double[][] as special;

-- Made by popduck.connect, since it calls Python. `nearest` is the territory whose rates give the shapes by age.
create or replace temp macro what_if(
    place, of_series := null, total_fertility := null, fertility_factor := 1, mortality_factor := 1,
    extra_migrants := 0, from_year := null, to_year := null, extra_homes := 0, persons_per_dwelling := null
) as table
with chosen as materialized (
    select found.* from (select main.series_of(of_series) as found)
),

own as (
    select
        list({'year': year, 'sex': sex, 'ages': ages, 'births': births, 'deaths': deaths}) as figures,
        min(year) as base_year
    from popduck_work.runs
    semi join chosen on runs.projection = chosen.series and runs.scenario = chosen.scenario
    where territory_id = place::varchar and ages is not null
),

nearest as (
    select first(lineage.ancestor_id order by lineage.is_zone and lineage.depth > 0, lineage.depth) as rates_from_id
    from popduck_work.lineage
    inner join popduck_work.rated_territories as rated on lineage.ancestor_id = rated.territory_id
    inner join chosen on rated.projection = chosen.series
    where lineage.territory_id = place::varchar
),

held as (
    select list({'year': year, 'sex': sex, 'mortality': mortality, 'fertility': fertility}) as rates
    from popduck_work.runs
    semi join chosen on runs.projection = chosen.series and runs.scenario = chosen.scenario
    semi join nearest on runs.territory_id = nearest.rates_from_id
),

facts as (
    select
        any_value(homes.usual_size) as usual_size,
        any_value(homes.special) as special
    from what_if_homes() as homes
    semi join chosen on homes.projection = chosen.series and homes.scenario = chosen.scenario
    where homes.territory_id = place::varchar
),

years as (
    select
        own.base_year,
        unnest(vary_with_homes(
            coalesce(own.figures, error(coalesce(
                territory_fault(place, null, false),
                'The series ' || chosen.series || ' has no projection by sex and age for ' || place || '.'
            ))),
            coalesce(held.rates, error('No rates by age are stored for it. Set keep_rates = true.')),
            {
                'total_fertility': total_fertility, 'fertility_factor': fertility_factor,
                'mortality_factor': mortality_factor, 'extra_migrants': extra_migrants,
                'extra_homes': extra_homes,
                'persons_per_dwelling': coalesce(persons_per_dwelling, facts.usual_size), 'special': facts.special,
                'from_year': from_year, 'to_year': to_year
            }
        ), max_depth := 2)
    from own
    cross join held
    cross join chosen
    cross join facts
)

select
    base_year + years_ahead as year,
    list_sum(men) + list_sum(women) as population,
    births,
    deaths,
    men,
    women
from years
order by year;
