{{ config(materialized='popduck_table') }}

with estimates as (
    select * from {{ ref('popduck', 'estimate_settings') }}
),

january_sources as (
    select distinct
        source,
        territory_id,
        year,
        is_default
    from {{ ref('popduck', 'observed_stocks') }}
),

-- Every count of people that an estimate could use, on 1 January or on any other day.
counts as (
    select
        counts.* rename (value as population),
        january_sources.is_default,
        counts.territory_id as counted_id,
        make_date(counts.year, 1, 1) as reference_date
    from {{ ref('popduck', 'counts') }} as counts
    semi join estimates on counts.year between estimates.base_year and estimates.last_year
    inner join january_sources using (source, territory_id, year)
    where counts.measure = 'population'
    union all by name
    select * from {{ ref('popduck', 'dated_counts') }}
),

member_counts as (
    select
        estimates.estimate,
        counts.*,
        coalesce(estimates.source = counts.source, counts.is_default) as is_chosen_source
    from estimates
    inner join {{ ref('popduck', 'places') }} as places
        on estimates.level = places.level and not places.is_zone
    inner join counts on places.territory_id = counts.territory_id
),

-- The days that may be censuses: first those that the study lists, then days such as 1 November on which the
-- members were counted, and last 1 January of the base year. With a list, only the base is looked for.
possible_days as (
    select
        estimate,
        unnest(censuses) as reference_date,
        1 as preference
    from estimates
    union all
    select distinct
        member_counts.estimate,
        member_counts.reference_date,
        2 as preference
    from member_counts
    inner join estimates on member_counts.estimate = estimates.estimate
    where member_counts.is_chosen_source
        and strftime(member_counts.reference_date, '%m-%d') not in ('01-01', '07-01')
        and year(member_counts.reference_date) + 1 between estimates.base_year
        and if(estimates.censuses is null, estimates.last_year, estimates.base_year)
    union all
    select
        estimate,
        make_date(base_year, 1, 1) as reference_date,
        3 as preference
    from estimates
),

-- A census leads to the next 1 January, and each January takes one.
census_days as (
    select * from possible_days
    qualify row_number() over (
            partition by estimate, year(reference_date - 1) order by preference asc, reference_date desc
        ) = 1
),

censuses as (
    select
        *,
        'census' as role
    from member_counts
    semi join census_days using (estimate, reference_date)
    where is_chosen_source
),

-- The first count after a split says how its people were divided.
after_boundary_changes as (
    select
        member_counts.*,
        'boundary' as role
    from member_counts
    semi join {{ ref('popduck', 'boundary_groups') }} as changed
        on member_counts.territory_id = changed.territory_id
            and member_counts.reference_date = make_date(changed.year, 1, 1)
    where member_counts.is_default
),

observed_controls as (
    select
        estimates.estimate,
        counts.*,
        'control' as role
    from estimates
    inner join counts on coalesce(estimates.control_source = counts.source, counts.is_default)
    where estimates.control = 'observed'
),

published_controls as (
    select
        estimates.estimate,
        published.*,
        'control' as role,
        published.territory_id as counted_id,
        make_date(published.year, 1, 1) as reference_date
    from estimates
    inner join {{ ref('popduck', 'stg_published_population') }} as published
        on estimates.control = published.projection
    where not published.is_margin
    qualify published.scenario = 'medium'
        or count(distinct published.scenario) over (partition by estimates.estimate) = 1
),

used as (
    select * from censuses
    union all by name
    select * from after_boundary_changes
    union all by name
    select * from observed_controls
    union all by name
    select * from published_controls
)

select
    estimate,
    role,
    reference_date,
    territory_id,
    counted_id,
    source,
    sex,
    age_from,
    age_to,
    sum(population) as population
from used
where population is not null
group by all
