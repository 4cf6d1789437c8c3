{{ config(description='An assumption holds, or data_quality says that it did not.') }}

{% call when_built() %}
with told as (
    select
        projection,
        scenario,
        figures ->> 'measure' as measure
    from {{ ref('popduck', 'data_quality') }}
    where kind in ('assumption_not_met', 'housing_not_met')
),

checks as (
    select * from {{ ref('popduck', 'assumption_checks') }}
)

select
    checks.*,
    'it did not hold, and no note says so' as fault
from checks
anti join told
    on checks.projection = told.projection and checks.scenario = told.scenario
        and checks.measure = coalesce(told.measure, 'housed')
where checks.is_met is not true
{% endcall %}
