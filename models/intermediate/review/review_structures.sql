-- Men beside women at 15 to 49, and each age band beside the others.
{%- set parts %}
    unnest(['sex', '0-14', '15-24', '25-39', '40-64', '65+']) as part,
    unnest([
        under_50 - under_15 - women_15_49, under_15, under_25 - under_15, under_40 - under_25,
        under_65 - under_40, population - under_65
    ]) as people,
    if(part = 'sex', under_50 - under_15, population) as whole
{%- endset %}
with future as (
    select
        projection,
        scenario,
        territory_id,
        year,
        years_ahead,
        is_member,
        {{ parts | trim }}
    from {{ ref('popduck', 'review_future') }}
    where years_ahead in (0, 5, 10, 20) and under_15 is not null
),

past as (
    select
        territory_id,
        year,
        {{ parts | trim }}
    from {{ ref('popduck', 'observed_figures') }}
    where under_15 is not null
),

-- All places age, so a band is set against the same band in the whole projection.
odds as (
    select
        *,
        ln((people + 5) / (whole - people + 5)) as own,
        if(part = 'sex', 0, ln(
            (sum(people) filter (is_member) over places + 5)
            / (sum(whole - people) filter (is_member) over places + 5)
        )) as usual
    from future
    window places as (partition by projection, scenario, year, part)
),

bases as (
    select * from odds
    where years_ahead = 0
),

swings as (
    select
        territory_id,
        part,
        projections.projection,
        max(ln((people + 5) / (whole - people + 5))) - min(ln((people + 5) / (whole - people + 5))) as swing
    from past
    inner join {{ ref('popduck', 'stg_projections') }} as projections
        on projections.base_year - past.year between 0 and 20
    group by all
),

-- A sex ratio may always move toward one.
judged as (
    select
        odds.*,
        round(100 * bases.people / nullif(bases.whole, 0), 1) as base_share,
        round(100 * odds.people / nullif(odds.whole, 0), 1) as share,
        3 / sqrt(least(bases.people, odds.people) + 1) as by_chance,
        if(
            part = 'sex',
            (abs(odds.own) - abs(bases.own)) / (0.15 + coalesce(swings.swing, 0) + 4 / sqrt(bases.whole + 1)),
            abs(odds.own - odds.usual - bases.own + bases.usual)
            / (0.3 + 0.01 * odds.years_ahead + coalesce(swings.swing, 0) + by_chance)
        ) as size
    from odds
    inner join bases using (projection, scenario, territory_id, part)
    left join swings using (projection, territory_id, part)
    where size > 1
)

select
    if(part = 'sex', 'sex_ratio_drift', 'age_drift') as wording,
    projection,
    scenario,
    territory_id,
    year,
    size,
    json_object('ages', part, 'base', base_share, 'projected', share) as figures
from judged
qualify row_number() over (
        partition by projection, scenario, territory_id, wording order by size desc, year asc
    ) = 1
