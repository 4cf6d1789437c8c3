{{ config(materialized='popduck_table') }}

with weighted as (
    select
        providers.*,
        runs.level,
        runs.year,
        runs.sex,
        coalesce(greatest(runs.year - schedules.year, 0) / (schedules.next_year - schedules.year), 0)
            as moved,
        list_dot_product(runs.ages, schedules.rates[1:len(runs.ages)]) as at_last_rates,
        list_dot_product(runs.ages, schedules.next_rates[1:len(runs.ages)]) as at_next_rates
    from {{ ref('popduck', 'runs') }} as runs
    inner join {{ ref('popduck', 'derived_sources') }} as providers using (projection, scenario, territory_id)
    inner join {{ ref('popduck', 'derived_schedules') }} as schedules
        on providers.measure = schedules.measure and providers.rates_from = schedules.territory_id
            and providers.rates_scenario is not distinct from schedules.scenario and runs.sex = schedules.sex
            and (schedules.is_first or runs.year >= schedules.year)
            and runs.year < coalesce(schedules.next_year, 9999)
    where providers.measure != 'households'
),

own as (
    select
        projection,
        scenario,
        measure,
        territory_id,
        level,
        year,
        sex,
        rates_from,
        sum(at_last_rates + moved * coalesce(at_next_rates - at_last_rates, 0)) as value
    from weighted
    group by all
),

aggregates as (
    select
        *,
        count(*) over (partition by projection, ancestor_id) as parts
    from {{ ref('popduck', 'projection_aggregates') }}
)

select * from own
union all by name
select
    own.projection,
    own.scenario,
    own.measure,
    aggregates.ancestor_id as territory_id,
    aggregates.level,
    own.year,
    own.sex,
    sum(own.value * aggregates.share) as value
from own
inner join aggregates using (projection, territory_id)
group by all
having count(*) = any_value(aggregates.parts)
union all by name
select
    * exclude (male, female, width, cells),
    'households' as measure,
    unnest(['male', 'female']) as sex,
    unnest([male, female]) as value
from {{ ref('popduck', 'household_runs') }}
order by projection, scenario, measure, territory_id, year, sex
