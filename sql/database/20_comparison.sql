-- Each of these sets the series `b` against the series `a`, wherever both have a figure. See series_of.

-- The two series are paired before their columns become rows. For a country, a join of those rows
-- runs out of memory.
create or replace macro main.compare_indicators(a, b) as table
with sides as (
    select
        indicators.* exclude (series, scenario, uses_graduated_ages, series_key),
        {'series': series, 'scenario': scenario} = main.series_of(a) as is_a,
        {'series': series, 'scenario': scenario} = main.series_of(b) as is_b
    from main.indicators as indicators
    cross join popduck_work.same_file('<build>')
),

pairs as (
    select
        territory_id,
        level,
        year,
        -- In DuckDB, the alias \0 keeps each matched column's name.
        [
            any_value(columns(* exclude (territory_id, level, year, is_a, is_b))) filter (is_a),
            any_value(columns(* exclude (territory_id, level, year, is_a, is_b))) filter (is_b)
        ] as "\0"  -- noqa: RF05
    from sides
    where is_a or is_b
    group by territory_id, level, year
)

select
    * exclude (pair),
    pair[1] as value_a,
    pair[2] as value_b,
    value_b - value_a as difference,
    100 * difference / nullif(abs(value_a), 0) as percent_difference
from pairs
unpivot (pair for indicator in (columns(* exclude (territory_id, level, year))))
where difference is not null;

create or replace macro main.compare_totals(a, b) as table
select
    one.territory_id,
    one.level,
    one.year,
    one.population as population_a,
    other.population as population_b,
    other.population - one.population as difference,
    100 * (other.population / nullif(one.population, 0) - 1) as percent_difference
from main.indicators as one
inner join main.indicators as other on one.territory_id = other.territory_id and one.year = other.year
cross join popduck_work.same_file('<build>')
where
    one.series = main.series_of(a).series and one.scenario = main.series_of(a).scenario
    and other.series = main.series_of(b).series and other.scenario = main.series_of(b).scenario
    and one.population + other.population is not null;

create or replace macro main.compare_components(a, b) as table
select
    territory_id,
    level,
    year,
    indicator as component,
    value_a,
    value_b,
    difference,
    sum(difference) over (partition by territory_id, indicator order by year) as running_difference
from main.compare_indicators(a, b)
cross join popduck_work.same_file('<build>')
where indicator in ('births', 'deaths', 'net_migration', 'total_growth');

-- In the finest age groups, no narrower than `width`, that both series give without graduation.
create or replace macro main.compare_pyramids(a, b, place, in_year, year_b := null, width := 5) as table
with sides as (
    select
        *,
        'a' as side
    from popduck_work.age_structures
    where
        territory_id = place::varchar and year = in_year
        and series = main.series_of(a).series and scenario = main.series_of(a).scenario
    union all
    select
        *,
        'b' as side
    from popduck_work.age_structures
    where
        territory_id = place::varchar and year = coalesce(year_b, in_year)
        and series = main.series_of(b).series and scenario = main.series_of(b).scenario
),

common_starts as (
    select min(age) as age_from
    from (
        select age from (
            select unnest(coalesce(age_starts, range(len(ages))::integer[])) as age from sides
        )
        where age <= 100
        group by age
        having count(*) = (select count(*) from sides)
    )
    group by age // width
),

age_groups as (
    select
        age_from,
        lead(age_from) over (order by age_from) - 1 as age_to
    from common_starts
),

cells as (
    select
        sides.side,
        age_groups.*,
        case when bool_and(sides.sex is not null) over () then sides.sex end as sex,
        list_sum(list_slice(sides.ages, age_groups.age_from + 1, coalesce(age_groups.age_to + 1, 999))) as people
    from sides
    cross join age_groups
    cross join popduck_work.same_file('<build>')
),

summed as (
    select
        sex,
        age_from,
        age_to,
        sum(people) filter (side = 'a') as population_a,
        sum(people) filter (side = 'b') as population_b
    from cells
    group by sex, age_from, age_to
),

-- See `pyramid`.
refusal as (
    select error(fault)::integer as e
    from (
        select
            case
                when main.series_of(a) is not null and main.series_of(b) is not null
                    then coalesce(
                        popduck_work.territory_fault(place, in_year, exists (from sides where side = 'a')),
                        popduck_work.territory_fault(
                            place, coalesce(year_b, in_year), exists (from sides where side = 'b')
                        )
                    )
            end as fault
    )
    where fault is not null
)

select
    sex,
    age_from || case when age_to is null then '+' when age_to = age_from then '' else '-' || age_to end as age,
    age_from,
    population_a,
    population_b,
    population_b - population_a as difference,
    100 * population_a / nullif(sum(population_a) over (), 0) as percent_a,
    100 * population_b / nullif(sum(population_b) over (), 0) as percent_b
from summed
union all
select e, e, e, e, e, e, e, e from refusal
order by sex desc, age_from asc;
