with cells as (
    select * from (
        unpivot {{ ref('popduck', 'stg_published_components') }}
        on births, deaths, immigrants, emigrants, net_migration
        into name component value events
    )
),

-- A publisher may give a component both in all and by age. Its own total is then the one taken.
by_sex as (
    select
        projection,
        scenario,
        territory_id,
        year,
        component,
        sex,
        coalesce(sum(events) filter (age_from is null), sum(events)) as events
    from cells
    group by all
),

-- Likewise for the two sexes together, which are taken only where they are not both given apart.
given as (
    select * from by_sex
    window both_sexes as (partition by projection, scenario, territory_id, year, component)
    qualify (sex is null) = (count(sex) over both_sexes < 2 and bool_or(sex is null) over both_sexes)
),

migration as (
    select
        projection,
        scenario,
        territory_id,
        year,
        case when bool_and(sex is not null) over place_and_year then sex end as sex,
        case component when 'immigrants' then events else -events end as events
    from given
    where component in ('immigrants', 'emigrants', 'net_migration')
    window place_and_year as (partition by projection, scenario, territory_id, year)
    qualify
        count(distinct component) over place_and_year = 2
        and not bool_or(component = 'net_migration') over place_and_year
),

complete as (
    select * from given
    union all by name
    select
        *,
        'net_migration' as component
    from migration
)

select
    complete.projection,
    complete.scenario,
    complete.territory_id,
    places.level,
    complete.year,
    complete.sex,
    sum(complete.events) filter (complete.component = 'births') as births,
    sum(complete.events) filter (complete.component = 'deaths') as deaths,
    sum(complete.events) filter (complete.component = 'immigrants') as immigrants,
    sum(complete.events) filter (complete.component = 'emigrants') as emigrants,
    sum(complete.events) filter (complete.component = 'net_migration') as net_migration
from complete
inner join {{ ref('popduck', 'places') }} as places using (territory_id)
group by all
order by all
