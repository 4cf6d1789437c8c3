with estimates as (
    select * from {{ ref('estimate_settings') }}
),

lineage as (
    select * from {{ ref('lineage') }}
    where not is_zone
),

places as (
    select * from {{ ref('places') }}
),

pieces as (
    select * from {{ ref('piece_counts') }}
),

stock_sources as (
    select distinct
        source,
        territory_id,
        year,
        is_default
    from {{ ref('observed_stocks') }}
),

januaries as (
    select
        counts.source,
        stock_sources.is_default,
        counts.territory_id,
        counts.territory_id as counted_id,
        make_date(counts.year, 1, 1) as reference_date,
        counts.sex,
        counts.age_from,
        counts.age_to,
        counts.value as population
    from {{ ref('counts') }} as counts
    semi join estimates on counts.year between estimates.base_year and estimates.last_year
    inner join stock_sources using (source, territory_id, year)
    where counts.measure = 'population'
),

dated as (
    select * replace (coalesce(source, '') as source) from {{ source('input', 'population') }}
    where reference_date is not null and not is_margin
),

dated_reports as (
    select distinct
        source,
        territory_id,
        reference_date
    from dated
),

-- A count taken on another day is summed upward here, from the highest territories that have it.
dated_parts as (
    select
        dated_reports.*,
        lineage.ancestor_id,
        lineage.depth
    from dated_reports
    inner join lineage on dated_reports.territory_id = lineage.territory_id
),

highest_parts as (
    select part.* from dated_parts as part
    anti join (
        select
            middle.source,
            middle.reference_date,
            middle.ancestor_id,
            lineage.territory_id
        from dated_parts as middle
        inner join lineage on middle.territory_id = lineage.ancestor_id and lineage.depth > 0
    ) as hidden using (source, reference_date, ancestor_id, territory_id)
),

complete_parts as (
    select part.* from highest_parts as part
    left join pieces as own on part.territory_id = own.territory_id and year(part.reference_date) = own.year
    left join pieces as whole
        on part.ancestor_id = whole.territory_id and year(part.reference_date) = whole.year
    qualify part.depth = 0
        or whole.pieces
        = sum(own.pieces) over (partition by part.source, part.reference_date, part.ancestor_id)
),

counted as (
    select * from januaries
    union all by name
    select
        dated.source,
        dated.source = min(dated.source) over (partition by parts.ancestor_id, dated.reference_date)
            as is_default,
        parts.ancestor_id as territory_id,
        dated.territory_id as counted_id,
        dated.reference_date,
        dated.sex,
        dated.age_from,
        dated.age_to,
        dated.population
    from dated
    inner join complete_parts as parts using (source, territory_id, reference_date)
),

of_members as (
    select
        estimates.estimate,
        counted.*,
        coalesce(estimates.source = counted.source, counted.is_default) as is_chosen
    from estimates
    inner join places on estimates.level = places.level and not places.is_zone
    inner join counted on places.territory_id = counted.territory_id
),

-- Each census leads to a 1 January. Those listed come first, then dated counts, then the base year's stock.
candidates as (
    select
        estimate,
        unnest(censuses) as reference_date,
        1 as preference
    from estimates
    union all
    select distinct
        of_members.estimate,
        of_members.reference_date,
        2 as preference
    from of_members
    inner join estimates on of_members.estimate = estimates.estimate
    where of_members.is_chosen
        and strftime(of_members.reference_date, '%m-%d') not in ('01-01', '07-01')
        and year(of_members.reference_date) + 1
        between estimates.base_year and if(
            estimates.censuses is null, estimates.last_year, estimates.base_year
        )
    union all
    select
        estimate,
        make_date(base_year, 1, 1) as reference_date,
        3 as preference
    from estimates
),

censuses as (
    select * from candidates
    qualify row_number() over (
            partition by estimate, year(reference_date - 1) order by preference asc, reference_date desc
        ) = 1
),

used as (
    select
        'census' as role,
        of_members.*
    from of_members
    semi join censuses using (estimate, reference_date)
    where of_members.is_chosen
    union all by name
    select
        'boundary' as role,
        of_members.*
    from of_members
    semi join {{ ref('boundary_groups') }} as changed
        on of_members.territory_id = changed.territory_id
            and of_members.reference_date = make_date(changed.year, 1, 1)
    where of_members.is_default
    union all by name
    select
        'control' as role,
        estimates.estimate,
        counted.*
    from estimates
    inner join counted on coalesce(estimates.control_source = counted.source, counted.is_default)
    where estimates.control = 'observed'
    union all by name
    select
        'control' as role,
        estimates.estimate,
        published.*,
        published.territory_id as counted_id,
        make_date(published.year, 1, 1) as reference_date
    from estimates
    inner join {{ source('input', 'published_population') }} as published
        on estimates.control = published.projection
    where not published.is_margin
    qualify published.scenario = 'medium'
        or count(distinct published.scenario) over (partition by estimates.estimate) = 1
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
