with sources as (
    select * from {{ ref('popduck', 'rate_sources') }}
),

events as (
    select
        events.* replace (sexes.sex as sex),
        list_contains(projections.excluded_years, events.year)
        or (events.component = 'mortality' and list_contains(projections.shock_years, events.year))
            as is_set_aside,
        projections.base_year - events.year <= greatest(projections.history_years, 10) as is_recent
    from {{ ref('popduck', 'expected_events') }} as events
    inner join {{ ref('popduck', 'stg_projections') }} as projections
        on events.projection = projections.projection
    inner join (values ('male'), ('female')) as sexes (sex) on coalesce(events.sex, sexes.sex) = sexes.sex
    where events.registered is not null
),

last_three_years as (
    select * from events
    where is_recent and not is_set_aside
    qualify row_number() over (partition by projection, territory_id, component, sex order by year desc) <= 3
),

-- A null year stands for the future.
periods as (
    select
        projection,
        territory_id,
        component,
        sex,
        null::integer as year,
        sum(registered) as registered,
        {{ steady_sum("expected") }} as expected
    from last_three_years
    group by all
    union all by name
    select * exclude (is_set_aside, is_recent) from events
),

-- Only an ancestor that uses the same rates can say how far off they are.
nearest as (
    select
        members.projection,
        members.territory_id,
        members.component,
        periods.sex,
        periods.year,
        arg_min(periods.territory_id, lineage.depth) as registered_in_id,
        any_value(periods.registered) filter (lineage.depth = 0) as registered,
        any_value(periods.expected) filter (lineage.depth = 0) as expected,
        arg_min(periods.registered / periods.expected, lineage.depth) filter (lineage.depth > 0)
            as area_factor
    from sources as members
    inner join {{ ref('popduck', 'lineage') }} as lineage on members.territory_id = lineage.territory_id
    inner join sources as above
        on members.projection = above.projection and members.component = above.component
            and lineage.ancestor_id = above.territory_id and members.rates_from_id = above.rates_from_id
    inner join periods
        on above.projection = periods.projection and above.component = periods.component
            and above.territory_id = periods.territory_id
    where members.is_member
    group by all
)

-- A territory's own ratio is blended with its area's.
-- With 50 expected events it gets half the weight; with 450, 90%.
select
    * replace (coalesce(area_factor, 1) as area_factor),
    coalesce((registered / nullif(coalesce(area_factor, 1), 0) + 50) / (expected + 50), 1) as differential
from nearest
