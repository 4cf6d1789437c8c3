create or replace macro main.match_stable_range(
    ages, counts, kind := 'population', sex := null, sexes := null, infants := true, sample_size := null,
    growth_rate := null, growth_rate_error := 0.001, family := null
) as table
    -- noqa: disable=RF03
    with measured as (
        select
            rank,
            fits,
            unnest([1, 2, 3, 4, 5, 6, 7]) as position,
            unnest([
                'life_expectancy', 'growth_rate', 'birth_rate', 'death_rate',
                'gross_reproduction', 'net_reproduction', 'infant_mortality'
            ]) as measure,
            -- Unqualified, `growth_rate` would be the argument.
            unnest([
                life_expectancy, matches.growth_rate, birth_rate, death_rate,
                gross_reproduction, net_reproduction, infant_mortality
            ]) as value
        from main.match_stable_populations(
                ages, counts, kind := kind, sex := sex, sexes := sexes, infants := infants,
                sample_size := sample_size, growth_rate := growth_rate,
                growth_rate_error := growth_rate_error, family := family
            ) as matches
        cross join popduck_work.same_file('<build>')
    )

    select
        measure,
        arg_min(value, rank) as best,
        min(value) filter (fits) as lowest,
        max(value) filter (fits) as highest,
        count(*) filter (fits) as populations,
        lowest = min(value) or highest = max(value) as reaches_edge
    from measured
    group by position, measure
    order by position;

comment on macro table main.match_stable_range is  -- noqa: PRS
'How wide the range of fits is: the best, lowest and highest value of each measure among the stable
populations that fit. Takes the arguments of match_stable_populations.';
