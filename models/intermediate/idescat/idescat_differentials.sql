select
    projection,
    territory_id,
    min(year) as first_year,
    max(year) as last_year,
    sum(observed_births) as observed_births,
    {{ steady_sum("expected_births") }} as expected_births,
    sum(observed_births) / nullif({{ steady_sum("expected_births") }}, 0) as raw_differential,
    least(greatest(coalesce(raw_differential, 1), fertility_limits[1]), fertility_limits[2]) as differential
from {{ ref('popduck', 'idescat_births') }}
inner join {{ ref('popduck', 'stg_projections') }} using (projection)
group by projection, territory_id, fertility_limits
