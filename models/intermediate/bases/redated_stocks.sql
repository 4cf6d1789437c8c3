{{ config(materialized='popduck_table') }}

with stocks as not materialized (
    select * from {{ ref('popduck', 'counted_stocks') }}
),

totals as (
    select
        projection,
        territory_id,
        year,
        min(counted_on) as counted_on,
        sum(population) as population
    from stocks
    group by all
),

-- The counts that are over a day from the base's day of the year.
misdated as (
    select
        totals.*,
        (base.counted_on - to_years(base.year - totals.year))::date as wanted_on,
        wanted_on - totals.counted_on as days
    from totals
    inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
    inner join totals as base
        on totals.projection = base.projection and totals.territory_id = base.territory_id
            and projections.base_year = base.year
    where abs(days) > 1
),

-- Each moves along the growth to the next count in that direction, or else from the nearest in the other
-- direction that is far enough to show it. `weight` is the share of the days between the two.
moves as (
    select
        misdated.projection,
        misdated.territory_id,
        misdated.year,
        misdated.wanted_on,
        other.year as other_year,
        misdated.days / (other.counted_on - misdated.counted_on) as weight,
        other.population / misdated.population as growth
    from misdated
    inner join totals as other
        on misdated.projection = other.projection and misdated.territory_id = other.territory_id
            and abs(other.counted_on - misdated.counted_on) >= abs(misdated.days)
    anti join {{ ref('popduck', 'projection_interruptions') }} as breaks
        on misdated.projection = breaks.projection and misdated.territory_id = breaks.territory_id
            and (misdated.year > breaks.year) != (other.year > breaks.year)
    where misdated.population > 0 and other.population > 0
    qualify row_number() over (
            partition by misdated.projection, misdated.territory_id, misdated.year
            order by weight < 0, abs(other.counted_on - misdated.counted_on)
        ) = 1
),

-- The pyramid also changes its shape by that share, if the other count has one.
shaped as (
    select
        stocks.* replace (
            moves.wanted_on as counted_on,
            stocks.population * pow(moves.growth, moves.weight) as population,
            [
                greatest(age[1] + moves.weight * coalesce(age[2] / moves.growth - age[1], 0), 0)
                * pow(moves.growth, moves.weight)
                for age in list_zip(stocks.ages, other.ages)
            ] as ages
        ),
        stocks.ages is not null as has_ages
    from stocks
    inner join moves using (projection, territory_id, year)
    left join stocks as other
        on moves.projection = other.projection and moves.territory_id = other.territory_id
            and moves.other_year = other.year and stocks.sex is not distinct from other.sex
            and stocks.subgroup is not distinct from other.subgroup
)

select
    * exclude (has_ages) replace (
        if(has_ages, list_sum(ages), population) as population,
        if(has_ages, ages, null) as ages
    )
from shaped
