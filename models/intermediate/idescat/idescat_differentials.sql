with pooled as (
    select
        projection,
        territory_id,
        min(year) as first_year,
        max(year) as last_year,
        sum(observed_births) as observed_births,
        {{ steady_sum("expected_births") }} as expected_births,
        sum(observed_births) / nullif({{ steady_sum("expected_births") }}, 0) as raw_differential
    from {{ ref('popduck', 'idescat_births') }}
    group by all
)

select
    pooled.*,
    least(
        greatest(coalesce(pooled.raw_differential, 1), projections.fertility_limits[1]),
        projections.fertility_limits[2]
    ) as differential
from pooled
inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
