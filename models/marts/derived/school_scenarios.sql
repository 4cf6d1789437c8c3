with pairs as (
    select
        projected.series as projection,
        projected.scenario,
        projected.territory_id,
        projected.level,
        projected.year,
        { 'projected': projected.under_16, 'observed': observed.under_16 } as children,
        { 'projected': projected.births, 'observed': observed.births } as births,
        projected.year > projections.base_year and projected.under_16 + observed.under_16 is not null
            as has_children,
        projected.births + observed.births is not null as has_births
    from {{ ref('popduck', 'projected_figures') }} as projected
    inner join {{ ref('popduck', 'stg_projections') }} as projections
        on projected.series = projections.projection
    inner join {{ ref('popduck', 'observed_figures') }} as observed using (territory_id, year)
),

latest as (
    select
        projection,
        scenario,
        territory_id,
        level,
        max(year) filter (has_children) as children_year,
        arg_max(children.projected, year) filter (has_children) as projected_children,
        arg_max(children.observed, year) filter (has_children) as observed_children,
        max(year) filter (has_births) as births_year,
        arg_max(births.projected, year) filter (has_births) as projected_births,
        arg_max(births.observed, year) filter (has_births) as observed_births
    from pairs
    group by all
    having bool_or(has_children or has_births)
),

distances as (
    select
        *,
        100 * list_avg([
            abs(projected_children - observed_children) / (observed_children + (observed_children = 0)::int),
            abs(projected_births - observed_births) / (observed_births + (observed_births = 0)::int)
        ]) as distance
    from latest
)

select
    *,
    row_number() over (
        partition by projection, territory_id
        order by round(distance, 9), scenario not in ('medium', 'central'), scenario
    ) = 1 as is_chosen
from distances
order by projection, territory_id, scenario
