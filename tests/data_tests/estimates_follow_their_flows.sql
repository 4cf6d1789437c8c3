{{ config(severity='warn', description='With no control, only censuses and boundaries adjust a balance.') }}

{% call when_built() %}
-- It only warns, because registers that contradict each other or the census also leave a remainder: more
-- people may be registered as leaving a village than live there. data_quality lists the large ones.
select
    components.estimate,
    components.territory_id,
    components.end_date,
    components.sex,
    components.adjustment - components.census_adjustment - components.boundary_change as unexplained
from {{ ref('popduck', 'estimated_components') }} as components
inner join {{ ref('popduck', 'estimate_settings') }} as estimates on components.estimate = estimates.estimate
where estimates.control is null and (estimates.settings ->> 'formula') = 'balance'
    and not coalesce(abs(unexplained) < 1e-4, false)
{% endcall %}
