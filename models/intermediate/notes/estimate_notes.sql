with runs as (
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
    inner join {{ ref('popduck', 'estimate_settings') }} as estimates using (estimate)
    left join registered using (estimate, territory_id, year, flow)
    where estimates.migration = 'registered' or used.flow in ('births', 'deaths')
    group by all
),

notes as (
    select
        estimate,
        'estimate_flow_absent' as wording,
        flow as input_table,
        year,
        json_object('empty', empty, 'shared', shared) as figures
    from flows
    where empty + shared > 0
    union all by name
    select
        estimate,
        'estimate_flow_scaled' as wording,
        flow as input_table,
        year,
        json_object('percent', 100 * scaled) as figures
    from flows
    where scaled > 0.001
    union all by name
    select
        estimate,
        'estimate_exits_displaced' as wording,
        year,
        json_object('people', sum(displaced)) as figures
    from years
    group by estimate, year
    having sum(displaced) >= 1
    union all by name
    select
        estimate,
        'estimate_adjusted' as wording,
        territory_id,
        year,
        json_object('people', adjustment) as figures
    from years
    where abs(adjustment) > greatest(0.01 * population, 10)
    union all by name
    select
        estimates.estimate,
        'estimate_leaves_out' as wording,
        'population' as input_table,
        places.territory_id,
        estimates.base_year as year
    from {{ ref('popduck', 'estimate_settings') }} as estimates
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
        'estimate_not_in_census' as wording,
        'population' as input_table,
        runs.territory_id,
        runs.year
    from runs
    anti join {{ ref('popduck', 'estimate_counts') }} as counts
        on runs.estimate = counts.estimate and runs.territory_id = counts.territory_id
            and counts.role = 'census' and runs.year = year(counts.reference_date - 1) + 1
    where runs.basis = 'census' and runs.is_current and runs.boundary_change is not distinct from 0
    union all by name
    select distinct
        runs.estimate,
        'estimate_passes_census' as wording,
        'population' as input_table,
        breaks.year,
        json_object('census', runs.year) as figures
    from runs
    inner join {{ ref('popduck', 'census_breaks') }} as breaks
        on runs.territory_id = breaks.territory_id and runs.year = breaks.year + 1
    where runs.basis != 'census'
)

select
    notes.* exclude (estimate),
    study.file,
    'estimates.' || notes.estimate as place
from notes
cross join {{ ref('popduck', 'stg_study') }} as study
