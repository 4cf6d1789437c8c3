select
    projection,
    scenario,
    level,
    years_ahead,
    coalesce(errors.size_class, 'all') as size_class,
    count(*)::int as territories,
    median(abs(percent_error)) as median_absolute_error,
    avg(abs(percent_error)) as mean_absolute_error,
    quantile_cont(abs(percent_error), 0.9) as p90_absolute_error,
    100 * sum(abs(error)) / sum(observed) as weighted_absolute_error,
    median(percent_error) as median_bias,
    avg(percent_error) as mean_bias,
    median(age_structure_error) as median_age_structure_error,
    100 * avg(is_within_80::int) as coverage_80,
    100 * avg(is_within_95::int) as coverage_95,
    median(abs(half_trend_error)) as median_half_trend_error,
    avg(range_score) as mean_range_score,
    projection || '/' || scenario as series_key
from {{ ref('popduck', 'projection_errors') }} as errors
where not has_boundary_change and percent_error is not null
group by projection, scenario, level, years_ahead, rollup (errors.size_class)
order by projection, scenario, level, years_ahead, errors.size_class is not null, min(base_population)
