{{ config(materialized='popduck_table') }}

with lineage as (
    select * from {{ ref('popduck', 'lineage') }}
    where not is_zone
),

counts as (
    select * from {{ ref('popduck', 'yearly_totals') }}
    where population > 0
),

vital as (
    select
        territory_id,
        year,
        births,
        deaths
    from {{ ref('popduck', 'yearly_totals') }}
    where coalesce(births, deaths) is not null
),

infants as (
    select
        territory_id,
        year - 1 as year,
        sum(ages[1]) as infants
    from {{ ref('popduck', 'stocks') }}
    semi join vital using (territory_id)
    where is_default
    group by all
),

registered as (
    unpivot vital
    on births as fertility, deaths as mortality
    into name component value events
),

rates as (
    select
        registered.*,
        counts.population,
        registered.events / counts.population as rate,
        -- Fewer births are real if fewer infants are then counted.
        if(registered.component = 'fertility', registered.events / nullif(infants.infants, 0), null)
            as per_infant
    from registered
    asof join counts on registered.territory_id = counts.territory_id and registered.year >= counts.year
    left join infants on registered.territory_id = infants.territory_id and registered.year = infants.year
    anti join {{ ref('popduck', 'boundary_groups') }} as changes
        on registered.territory_id = changes.territory_id and registered.year + 1 = changes.year
),

-- The year before may be incomplete too, so the lowest of the four before that one is the measure.
compared as (
    select
        *,
        population * coalesce(min(rate) over earlier, lag(rate) over series) as fewest,
        per_infant / coalesce(median(per_infant) over earlier, lag(per_infant) over series) as completeness,
        rate / lag(rate) over series as step
    from rates
    window
        series as (partition by territory_id, component order by year),
        earlier as (series rows between 5 preceding and 2 preceding)
),

low as (
    select * from compared
    where events < 0.9 * fewest and fewest - events > 4 * sqrt(fewest) and coalesce(completeness < 0.9, true)
),

-- A steady fall is a trend. Registration that is cut short is a step: a large one, or one in both events.
steps as (
    select * from low
    qualify step < 0.82 or count(*) filter (step < 0.9) over (partition by territory_id, year) = 2
),

short as (
    select * from low
    semi join steps
        on low.territory_id = steps.territory_id and low.component = steps.component
            and low.year - steps.year between 0 and 1
),

-- A sum that includes it is short too, and so are its parts, which may be too small to show it.
affected as (
    select
        lineage.territory_id,
        short.component,
        short.year
    from short
    inner join lineage on short.territory_id = lineage.ancestor_id
    union
    select
        above.territory_id,
        above.component,
        above.year
    from short
    inner join lineage using (territory_id)
    inner join registered as above
        on lineage.ancestor_id = above.territory_id and short.component = above.component
            and short.year = above.year
    group by above.territory_id, above.component, above.year, above.events, lineage.depth
    having sum(short.fewest - short.events) > 0.01 * above.events
)

select
    territory_id,
    component,
    year,
    short.events,
    short.fewest
from affected
left join short using (territory_id, component, year)
