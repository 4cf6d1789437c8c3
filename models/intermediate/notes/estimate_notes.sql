with estimates as (
    select * from {{ ref('popduck', 'estimate_settings') }}
),

runs as (
    select
        *,
        year(reference_date)::int as year
    from {{ ref('popduck', 'estimate_runs') }}
    where is_member and month(reference_date) = 1
),

years as (
    select
        estimate,
        territory_id,
        year - 1 as year,
        sum(population) as population,
        sum(births) as births,
        sum(deaths) as deaths,
        sum(immigrants) as immigration,
        sum(emigrants) as emigration,
        sum(displaced) as displaced,
        sum(population - population_start - births + deaths - immigrants + emigrants - boundary_change)
            as adjustment
    from runs
    where start_date = make_date(year - 1, 1, 1)
    group by estimate, territory_id, runs.year
),

registered as (
    select
        estimate,
        territory_id,
        year,
        flow,
        sum(count) as registered
    from {{ ref('popduck', 'estimate_flows') }}
    where not is_margin
    group by all
),

flows as (
    select
        used.estimate,
        used.year,
        used.flow,
        count(*) filter (registered.registered is null and used.used > 1e-6) as shared,
        count(*) filter (registered.registered is null and used.used <= 1e-6) as empty,
        sum(abs(used.used - registered.registered)) / nullif(sum(registered.registered), 0) as scaled
    from (unpivot years on births, deaths, immigration, emigration into name flow value used) as used
    inner join estimates on used.estimate = estimates.estimate
    left join registered
        on used.estimate = registered.estimate and used.territory_id = registered.territory_id
            and used.year = registered.year and used.flow = registered.flow
    where estimates.migration = 'registered' or used.flow in ('births', 'deaths')
    group by all
),

notes as (
    select
        estimate,
        'filled' as severity,
        'estimate_flow_absent' as kind,
        flow as input_table,
        year,
        format(
            'Territories with no rows: {} taken to have had none, and {} given a share of an ancestor''s.',
            empty, shared
        ) as message
    from flows
    where empty + shared > 0
    union all by name
    select
        estimate,
        'repaired' as severity,
        'estimate_flow_scaled' as kind,
        flow as input_table,
        year,
        format('Changed by {:.1f}% to agree with the figures of the territories above.', 100 * scaled)
            as message
    from flows
    where scaled > 0.001
    union all by name
    select
        estimate,
        'repaired' as severity,
        'estimate_exits_displaced' as kind,
        year,
        format(
            '{:.0f} deaths and departures had nobody of their age, and were taken from the nearest ages.',
            sum(displaced)
        ) as message
    from years
    group by estimate, year
    having sum(displaced) >= 1
    union all by name
    select
        estimate,
        'suspicious' as severity,
        'estimate_adjusted' as kind,
        territory_id,
        year,
        format('The registered flows leave {:+.0f} people unexplained, shown as adjustment.', adjustment)
            as message
    from years
    where abs(adjustment) > greatest(0.01 * population, 10)
    union all by name
    select
        estimates.estimate,
        'suspicious' as severity,
        'estimate_leaves_out' as kind,
        'population' as input_table,
        places.territory_id,
        estimates.base_year as year,
        'Has no count in the first census and no row in territory_changes, so it is left out until a census '
        || 'counts it.' as message
    from estimates
    inner join {{ ref('popduck', 'places') }} as places
        on estimates.level = places.level and not places.is_zone
    anti join runs
        on estimates.estimate = runs.estimate and places.territory_id = runs.territory_id
            and estimates.base_year = runs.year
    where coalesce(places.last_year, 9999) >= estimates.base_year
        and (
            places.first_year is null or places.first_year <= estimates.base_year
            or (places.is_presumed_new and places.first_year <= estimates.last_year)
        )
    union all by name
    select distinct
        runs.estimate,
        'suspicious' as severity,
        'estimate_not_in_census' as kind,
        'population' as input_table,
        runs.territory_id,
        runs.year,
        'The census has no count for it, so its estimate runs on.' as message
    from runs
    anti join {{ ref('popduck', 'estimate_counts') }} as counts
        on runs.estimate = counts.estimate and runs.territory_id = counts.territory_id
            and counts.role = 'census' and runs.year = year(counts.reference_date - 1) + 1
    where runs.basis = 'census' and runs.is_current and runs.boundary_change is not distinct from 0
    union all by name
    select distinct
        runs.estimate,
        'info' as severity,
        'estimate_passes_census' as kind,
        'population' as input_table,
        breaks.year,
        format(
            'The observed series breaks here, and the estimate does not. To meet it, add {} to censuses.',
            runs.year
        ) as message
    from runs
    inner join {{ ref('popduck', 'census_breaks') }} as breaks
        on runs.territory_id = breaks.territory_id and runs.year = breaks.year + 1
    where runs.basis != 'census'
)

select
    notes.severity,
    notes.kind,
    notes.input_table,
    study.file,
    'estimates.' || notes.estimate as place,
    notes.territory_id,
    notes.year::int as year,
    notes.message
from notes
cross join {{ ref('popduck', 'stg_study') }} as study
