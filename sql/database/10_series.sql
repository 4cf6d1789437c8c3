-- A series is named `observed`, `NAME` or `NAME/SCENARIO`. With no scenario it is the medium or only one.
-- With no name it is the first in the catalogue's `preference`.
create or replace macro main.series_of(wanted) as (
    select
        coalesce(
            first(
                {'series': known.series, 'scenario': known.scenario}
                order by known.scenario not in ('medium', 'central'), known.preference, known.scenario
            ) filter (known.is_wanted),
            error(
                'No series is called ' || coalesce(wanted, 'that') || '. '
                || coalesce('Did you mean ''' || first(known.spelling order by known.likeness desc, known.spelling)
                filter (known.likeness > 0.7) || '''? ', '')
                || 'See series_catalogue.'
            )
        )
    from (
        select
            listed.*,
            listed.series_key = wanted or listed.series = wanted or (wanted is null and listed.preference = 1)
                as is_wanted,
            case when contains(wanted, '/') or listed.scenario = wanted then listed.series_key else listed.series end
                as spelling,
            greatest(
                jaro_winkler_similarity(lower(listed.series_key), lower(wanted)),
                jaro_winkler_similarity(lower(listed.series), lower(wanted)),
                (listed.scenario = wanted)::integer
            ) as likeness
        from main.series_catalogue as listed
        cross join popduck_work.same_file('<build>')
    ) as known
);

create or replace macro main.find_territory(words) as table
select territories.*
from main.territories as territories
cross join popduck_work.same_file('<build>')
where
    territories.territory_id = words
    or contains(lower(strip_accents(territories.name)), lower(strip_accents(words)))
order by length(territories.name), territories.territory_id;

-- People from one age to another, inclusive, in every series, territory and year. With no last age, and over.
create or replace macro main.age_band(first_age, last_age := null) as table
with counted as (
    select
        *,
        coalesce(list_sum(list_slice(ages, first_age + 1, coalesce(last_age + 1, len(ages)))), 0) as people,
        first_age >= len(ages) or coalesce(last_age + 1 >= len(ages), false) as cuts_open_group
    from popduck_work.age_structures
    cross join popduck_work.same_file('<build>')
    where ages is not null
)

select
    series,
    scenario,
    territory_id,
    level,
    year,
    -- Nobody knows how many of an open group are under some age within it.
    case when not bool_or(cuts_open_group) then sum(people) end as population,
    case when not bool_or(cuts_open_group) then sum(people) filter (sex = 'male') end as men,
    case when not bool_or(cuts_open_group) then sum(people) filter (sex = 'female') end as women
from counted
group by series, scenario, territory_id, level, year;

-- One territory's pyramid in groups of any width. With no series, the observed one if there is one that year.
create or replace macro main.pyramid(place, in_year, of_series := null, width := 5) as table
with found as (
    select structures.*
    from popduck_work.age_structures as structures
    inner join main.series_catalogue as known
        on structures.series = known.series and structures.scenario = known.scenario
    cross join popduck_work.same_file('<build>')
    where
        structures.territory_id = place::varchar and structures.year = in_year and structures.ages is not null
        and (of_series is null or known.series_key = of_series or known.series = of_series)
    qualify dense_rank() over (
        order by
            known.kind != 'observed', known.preference, known.scenario not in ('medium', 'central'),
            known.scenario
    ) = 1
),

starts as (
    select
        *,
        unnest(range(0, len(ages), width))::integer as age_from
    from found
),

counted as (
    select
        *,
        case when age_from + width < len(ages) then age_from + width - 1 end as age_to,
        list_sum(list_slice(ages, age_from + 1, age_from + width)) as people
    from starts
),

-- No row, or an error. It stands in every column of the answer, so that no filter on the answer can skip it.
refusal as (
    select error(fault)::integer as e
    from (
        select
            case
                when of_series is null or main.series_of(of_series) is not null
                    then popduck_work.territory_fault(place, in_year, exists (from found))
            end as fault
    )
    where fault is not null
)

select
    series,
    scenario,
    age_from || case when age_to is null then '+' when width = 1 then '' else '-' || age_to end as age,
    age_from,
    sum(people) filter (sex = 'male') as men,
    sum(people) filter (sex = 'female') as women,
    sum(people) as population,
    100 * sum(people) / nullif(sum(sum(people)) over (), 0) as percent
from counted
group by series, scenario, age_from, age_to
union all
select e, e, e, e, e, e, e, e from refusal
order by age_from;

-- Every indicator of a territory beside its parent's, at the start and the end of a series.
create or replace macro main.territory_profile(place, of_series := null, in_year := null) as table
with chosen as (
    select
        known.series,
        known.scenario,
        known.first_year,
        coalesce(in_year, known.last_year) as last_year
    from main.series_catalogue as known
    cross join popduck_work.same_file('<build>')
    where {'series': known.series, 'scenario': known.scenario} = main.series_of(of_series)
),

figures as (
    select * from main.indicator_values
    where territory_id = place::varchar
    union all
    select * from main.indicator_values
    where territory_id = (select own.parent_id from main.territories as own where own.territory_id = place::varchar)
),

profile as (
    select
        catalogue.indicator,
        catalogue.name,
        catalogue.unit,
        chosen.first_year,
        max(figures.value) filter (figures.territory_id = place::varchar and figures.year = chosen.first_year) as first_value,
        max(figures.value) filter (figures.territory_id != place::varchar and figures.year = chosen.first_year)
            as parent_first_value,
        chosen.last_year,
        max(figures.value) filter (figures.territory_id = place::varchar and figures.year = chosen.last_year) as last_value,
        max(figures.value) filter (figures.territory_id != place::varchar and figures.year = chosen.last_year)
            as parent_last_value,
        min(catalogue.rowid) as position
    from figures
    inner join chosen on figures.series = chosen.series and figures.scenario = chosen.scenario
    inner join main.indicator_catalogue as catalogue on figures.indicator = catalogue.indicator
    group by catalogue.indicator, catalogue.name, catalogue.unit, chosen.first_year, chosen.last_year
    having bool_or(figures.territory_id = place::varchar)
),

refusal as (
    select error(fault)::integer as e
    from (
        select
            popduck_work.territory_fault(
                place, chosen.last_year,
                exists (from profile where in_year is null or profile.last_value is not null)
            ) as fault
        from chosen
    )
    where fault is not null
)

select * exclude (position)
from (
    from profile
    union all
    select e, e, e, e, e, e, e, e, e, e from refusal
)
order by position;
