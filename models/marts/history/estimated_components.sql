select
    estimate,
    territory_id,
    level,
    year(start_date)::int as year,
    case
        when month(reference_date) = 7 then 'first_half'
        when dayofyear(start_date) = 1 then 'year'
        else 'from_census'
    end as period,
    start_date,
    reference_date as end_date,
    sex,
    population_start,
    births,
    deaths,
    -- A sum of territories would count the moves between them.
    case when is_member then immigrants end as immigrants,
    case when is_member then emigrants end as emigrants,
    runs.immigrants - runs.emigrants as net_migration,
    population - (population_start + births - deaths + net_migration) as adjustment,
    census_adjustment,
    boundary_change,
    population as population_end
from {{ ref('popduck', 'estimate_runs') }} as runs
where start_date is not null
