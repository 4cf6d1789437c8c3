-- Made by popduck.connect, since it calls Python.
create or replace temp macro what_if(
    place, of_series := null, total_fertility := null, fertility_factor := 1, mortality_factor := 1,
    extra_migrants := 0, from_year := null, to_year := null, extra_homes := 0, persons_per_dwelling := null
) as table
with chosen as materialized (
    select found.* from (select main.series_of(of_series) as found)
),

own as (
    select min(year) as base_year from popduck_work.runs
    semi join chosen on runs.projection = chosen.series and runs.scenario = chosen.scenario
    where territory_id = place::varchar and sex is not null
),

years as (
    select
        own.base_year,
        unnest(vary_scenario(
            current_setting('search_path'),
            if(own.base_year is not null, chosen.series, error(coalesce(
                territory_fault(place, null, false),
                'The series ' || chosen.series || ' has no projection by sex and age for ' || place || '.'
            ))),
            chosen.scenario,
            to_json({
                'place': place::varchar, 'total_fertility': total_fertility, 'fertility_factor': fertility_factor,
                'mortality_factor': mortality_factor, 'extra_migrants': extra_migrants, 'extra_homes': extra_homes,
                'persons_per_dwelling': persons_per_dwelling, 'from_year': from_year, 'to_year': to_year
            })::varchar
        ), max_depth := 2)
    from own
    cross join chosen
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
