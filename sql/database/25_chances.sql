-- The share of trajectories in which a measure passes a threshold, in any 1 January after the base up to `by_year`.
create or replace macro main.chance_of(
    place, of_measure, threshold, by_year, of_series := null, below := false
) as (
    -- With no series named, it is the medium scenario of the first that has trajectories for the place.
    with drawn_series as (
        select
            first(
                {'series': known.series, 'scenario': known.scenario}
                order by known.preference, known.scenario not in ('medium', 'central'), known.scenario
            ) as found
        from main.series_catalogue as known
        semi join main.projection_quantiles as drawn
            on known.series = drawn.projection and drawn.territory_id = place::varchar
        cross join popduck_work.same_file('<build>')
    ),

    chosen as (
        select coalesce(case when of_series is null then drawn_series.found end, named.found) as wanted
        from drawn_series
        cross join (select main.series_of(of_series) as found) as named
    ),

    summaries as (
        select known.*
        from main.projection_quantiles as known
        inner join chosen on known.projection = chosen.wanted.series and known.scenario = chosen.wanted.scenario
    ),

    paths as (
        select bool_or(case when below then drawn.value < threshold else drawn.value > threshold end) as passes
        from main.trajectory_values as drawn
        inner join chosen on drawn.projection = chosen.wanted.series and drawn.scenario = chosen.wanted.scenario
        where drawn.territory_id = place::varchar and drawn.measure = of_measure and drawn.year <= by_year
            and (drawn.year > (select min(summaries.year) from summaries) or of_measure in ('births', 'deaths', 'net_migration'))
        group by drawn.trajectory
    ),

    asked as (
        select
            (select avg(paths.passes::integer) from paths) as chance,
            count(*) as figures,
            bool_or(summaries.territory_id = place::varchar) as has_place,
            bool_or(summaries.measure = of_measure) as has_measure,
            string_agg(distinct summaries.measure, ', ' order by summaries.measure) as measures,
            min(summaries.year) as first_year,
            max(summaries.year) as last_year
        from summaries
    )

    select
        case
            when asked.chance is not null and by_year <= asked.last_year then asked.chance
            else error(
                case
                    when asked.figures = 0
                        then chosen.wanted.series || ' has no trajectories. Set trajectories on it in the study file.'
                    when not asked.has_place
                        then coalesce(
                            popduck_work.territory_fault(place, null, false),
                            chosen.wanted.series || ' does not project ' || place || '.'
                        )
                    when not asked.has_measure
                        then 'No measure is called ' || of_measure || '. There are: ' || asked.measures || '.'
                    else 'The year must be from ' || (asked.first_year + 1) || ' to ' || asked.last_year || '.'
                end
            )
        end
    from asked
    cross join chosen
);
