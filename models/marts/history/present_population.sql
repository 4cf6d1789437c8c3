with study as (
    select
        settings -> '$.present_population.days_present' as days_present,
        settings ->> '$.present_population.extrapolation' as extrapolation
    from {{ ref('popduck', 'stg_study') }}
),

residents as (
    select
        territory_id,
        year,
        sum(population) as residents
    from {{ ref('popduck', 'stocks') }}
    semi join {{ ref('popduck', 'stg_linked_population') }} using (territory_id)
    where is_default
    group by all
),

-- The residents in the observed year that is nearest to each count.
nearest as (
    select
        territory_id,
        linked.year,
        arg_min(residents.residents, (abs(residents.year - linked.year), residents.year)) as residents
    from {{ ref('popduck', 'stg_linked_population') }} as linked
    inner join residents using (territory_id)
    group by all
),

-- Overnight stays and day trips are counted in days already.
counts as (
    select
        linked.territory_id,
        linked.link,
        linked.year,
        linked.people,
        coalesce(linked.days_present, (study.days_present ->> linked.link)::double, 1) as days,
        nearest.residents as residents_then,
        (linked.people - lag(linked.people) over by_year) / (linked.year - lag(linked.year) over by_year)
            as last_slope,
        (lead(linked.people) over by_year - linked.people) / (lead(linked.year) over by_year - linked.year)
            as next_slope,
        lead(linked.year) over by_year as next_year
    from {{ ref('popduck', 'stg_linked_population') }} as linked
    left join nearest using (territory_id, year)
    cross join study
    where linked.people is not null
    window by_year as (partition by linked.territory_id, linked.link order by linked.year)
),

-- Counts are joined by straight lines. After the last, the study's `extrapolation` applies.
average_day as (
    select
        residents.*,
        counts.link,
        residents.year != counts.year as is_extrapolated,
        case
            when counts.next_year is not null
                then counts.people + counts.next_slope * (residents.year - counts.year)
            when study.extrapolation = 'trend' and counts.last_slope is not null
                then greatest(counts.people + counts.last_slope * (residents.year - counts.year), 0)
            when study.extrapolation = 'constant' or counts.residents_then = 0 then counts.people
            else counts.people * residents.residents / counts.residents_then
        end * counts.days / 365 as present
    from residents
    inner join counts
        on residents.territory_id = counts.territory_id
            and residents.year between counts.year and coalesce(counts.next_year - 1, 9999)
    cross join study
)

select
    average_day.territory_id,
    places.level,
    average_day.year,
    average_day.residents,
    sum(average_day.present) filter (average_day.link = 'work') as work,
    sum(average_day.present) filter (average_day.link = 'study') as study,
    sum(average_day.present) filter (average_day.link = 'second_home') as second_home,
    sum(average_day.present) filter (average_day.link = 'shopping') as shopping,
    sum(average_day.present) filter (average_day.link in ('overnight_stays', 'day_trips')) as tourism,
    sum(average_day.present) filter (average_day.link = 'other') as other,
    sum(average_day.present) as linked_population,
    average_day.residents + sum(average_day.present) as present_population,
    bool_or(average_day.is_extrapolated) as is_extrapolated
from average_day
inner join {{ ref('popduck', 'places') }} as places on average_day.territory_id = places.territory_id
group by average_day.territory_id, places.level, average_day.year, average_day.residents
order by average_day.territory_id, average_day.year
