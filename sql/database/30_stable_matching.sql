create or replace macro main.match_stable_populations(
    ages, counts, kind := 'population', sex := null, sexes := null, infants := true, sample_size := null,
    growth_rate := null, growth_rate_error := 0.001, family := null
) as table
    with asked as (
        select
            ages::varchar[] as labels,
            counts::double[] as numbers,
            kind::varchar as measure,
            sex::varchar as one_sex,
            sexes::varchar[] as each_sex,
            infants::boolean as has_infants,
            sample_size::double as people,
            growth_rate::double as known_rate,
            growth_rate_error::double as rate_error,
            family::varchar as one_family
        from popduck_work.same_file('<build>')
    ),

    network as (
        select populations.*
        from main.stable_populations as populations
        cross join asked
        where coalesce(populations.family = asked.one_family, true)
    ),

    listed as (
        select
            unnest(labels) as label,
            unnest(numbers) as observed,
            lower(coalesce(unnest(each_sex), one_sex)) as band_sex,
            generate_subscripts(labels, 1) as band,
            has_infants
        from asked
    ),

    parsed as (
        select
            *,
            regexp_full_match(label, '\s*\d{1,3}\s*(\+|[-–]\s*\d{1,3})?\s*') as is_age,
            try_cast(regexp_extract(label, '\d+') as integer) as first_label,
            greatest(first_label, (not has_infants)::integer) as first_age,
            coalesce(try_cast(regexp_extract(label, '(\d+)\s*$', 1) as integer), 999) as last_age
        from listed
    ),

    -- Shares are for ages 0 to 100+, so the bands that reach 100 become one.
    bands as (
        select
            band_sex,
            least(min(first_age), 100) as first_age,
            max(last_age) as last_age,
            sum(observed) as observed
        from parsed
        where has_infants or last_age > 0
        group by band_sex, least(last_age, 100)
    ),

    findings as (
        select
            1 as priority,
            case
                when not exists (select 1 from main.stable_populations)
                    then 'this database has no stable populations. Add [stable_populations] to the study.'
                when not exists (select 1 from network)
                    then format('the network has no family ''{}''.', one_family)
                when not coalesce(measure in ('population', 'deaths'), false)
                    then 'kind must be ''population'' or ''deaths''.'
                when coalesce(len(labels) != len(numbers), true) or len(labels) != len(each_sex)
                    then 'ages, counts and any sexes must be lists of one length.'
                when people <= 0 then 'sample_size must be above 0.'
                when abs(known_rate) > 0.1 then 'growth_rate is per person: for 1% write 0.01.'
                when not coalesce(rate_error > 0, false) then 'growth_rate_error must be above 0.'
            end as fault
        from asked
        union all
        select
            2 as priority,
            case
                when not coalesce(is_age and first_label <= last_age, false)
                    then format('''{}'' is not an age. Write 7, 5-9 or 85+.', coalesce(label, ''))
                when not coalesce(isfinite(observed) and observed >= 0, false)
                    then format('the count for ages {} is missing or negative.', label)
                when band_sex not in ('male', 'female')
                    then format('sex must be ''male'' or ''female'', not ''{}''.', band_sex)
            end as fault
        from parsed
        union all
        select
            3 as priority,
            format('ages {} and {} overlap.', one.label, other.label) as fault
        from parsed as one
        inner join parsed as other
            on one.band < other.band
                and one.first_age <= other.last_age
                and one.last_age >= other.first_age
                and coalesce(one.band_sex = other.band_sex, true)
        union all
        select
            4 as priority,
            'give two bands or more, not all empty.' as fault
        from bands
        having count(*) < 2 or sum(observed) = 0
    ),

    faults as (
        select first(fault order by priority, fault) as fault
        from findings
        where fault is not null
    ),

    -- Only the ages that were observed are compared, so a fragment will do.
    compared as (
        select
            cells.population_id,
            bands.observed / sum(bands.observed) over population as observed_share,
            sum(case when asked.measure = 'deaths' then cells.death_share else cells.population_share end)
            + 1e-15 as weight,
            weight / sum(weight) over population as expected_share,
            coalesce(asked.people, sum(bands.observed) over population) as people
        from main.stable_single_ages as cells
        inner join bands
            on cells.age between bands.first_age and bands.last_age
                and coalesce(cells.sex = bands.band_sex, true)
        cross join asked
        group by cells.population_id, bands.band_sex, bands.first_age, bands.observed, asked.people
        window population as (partition by cells.population_id)
    ),

    distances as (
        select
            population_id,
            abs(2 * sum(people * observed_share * ln((observed_share + 1e-300) / expected_share)))
                as deviance,
            sum(abs(observed_share - expected_share)) / 2 as dissimilarity,
            -- The total, the level of mortality and the growth rate each use up a degree of freedom.
            greatest(count(*) - 3, 1) as freedom
        from compared
        group by population_id
    ),

    -- Where even the best fit is worse than chance allows, the counts are trusted that much less.
    scored as (
        select
            network.*,
            distances.deviance,
            distances.dissimilarity,
            greatest(min(distances.deviance) over () / distances.freedom, 1) as dispersion,
            distances.deviance / dispersion
            + coalesce(pow((network.growth_rate - asked.known_rate) / asked.rate_error, 2), 0) as score
        from network
        inner join distances on network.population_id = distances.population_id
        cross join asked
    ),

    ranked as (
        select
            row_number() over (order by scored.score, scored.population_id) as rank,
            -- The 95th percentile of chi-squared with two degrees of freedom.
            scored.score - min(scored.score) over () <= -2 * ln(0.05) as fits,
            scored.population_id,
            scored.family,
            scored.series,
            scored.life_expectancy,
            scored.growth_rate,
            scored.birth_rate,
            scored.death_rate,
            scored.gross_reproduction,
            scored.net_reproduction,
            scored.fertility_mean_age,
            scored.infant_mortality,
            scored.score,
            scored.deviance,
            scored.dissimilarity,
            scored.dispersion
        from scored
    )

    select ranked.*
    from faults
    left join ranked on true
    where case when faults.fault is null then true else error('cannot match: ' || faults.fault) end
    order by ranked.rank;

comment on macro table main.match_stable_populations is  -- noqa: PRS
'Every stable population, best fit first, against people or deaths in any age bands, as in
match_stable_populations([''0-14'', ''15-59'', ''60+''], [350, 570, 80]).
`fits` marks those that the counts do not rule out.';
