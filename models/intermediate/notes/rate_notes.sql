with rated as (
    select
        projection,
        component,
        rates_from_id as territory_id
    from {{ ref('popduck', 'rate_sources') }}
    where is_member
),

assumed_tables as (
    select * from {{ ref('popduck', 'assumed_sources') }}
    where not is_target
)

select distinct
    if(is_standard, 'implied_rates' || if(study.country is null, '', '-country'), 'country_rates') as wording,
    component as input_table,
    projection,
    territory_id
from {{ ref('popduck', 'implied_schedules') }}
anti join assumed_tables using (projection, component)
cross join {{ ref('popduck', 'stg_study') }} as study
union all by name
select
    'few_events' as wording,
    component as input_table,
    projection,
    territory_id,
    json_object('events', sum(events)) as figures
from {{ ref('popduck', 'usable_schedules') }}
semi join rated using (projection, component, territory_id)
anti join assumed_tables using (projection, component)
where years_back < 5 and subgroup is null
group by all
having sum(events) < 200
union all by name
select distinct
    'standard_improvement' as wording,
    rated.component as input_table,
    projection,
    territory_id
from {{ ref('popduck', 'fitted_mortality') }} as fitted
inner join rated using (projection, territory_id)
where rated.component = 'mortality' and fitted.standard_weight = 1
union all by name
select
    'incomplete_year' as wording,
    if(component = 'fertility', 'births', 'deaths') as input_table,
    territory_id,
    year,
    json_object('events', events, 'fewest', fewest) as figures
from {{ ref('popduck', 'incomplete_years') }}
anti join {{ ref('popduck', 'latest_events') }} using (territory_id, year)
where events is not null
union all by name
select distinct
    if(component = 'fertility', 'births', 'deaths') as input_table,
    'under_registered-' || input_table as wording,
    projection,
    territory_id,
    json_object('percent', round(100 * completeness)) as figures
from {{ ref('popduck', 'calibrations') }}
where completeness < 1
