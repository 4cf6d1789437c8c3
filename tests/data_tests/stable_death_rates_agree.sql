{{ config(severity='warn') }}

{% call when_built() %}
-- Compared as Sáez prints them, in hundredths of a percentage point.
select
    population_id,
    death_rate,
    summed_death_rate
from {{ ref('popduck', 'stable_populations') }}
where not coalesce(abs(round(death_rate * 10000) - round(summed_death_rate * 10000)) <= 2, false)
{% endcall %}
