{{ config(materialized='popduck_table') }}

with sources as (
    select
        sources.*,
        projections.base_year,
        projections.history_years,
        projections.excluded_years
    from {{ ref('popduck', 'rate_sources') }} as sources
    inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
    inner join {{ ref('popduck', 'stg_builders') }} as builders using (projection, component)
    where builders.name = 'idescat' and sources.component = 'fertility' and sources.is_member
),

births as (
    select
        projection,
        territory_id,
        year,
        sum(total) as births
    from {{ ref('popduck', 'projection_flows') }}
    where flow = 'births'
    group by all
),

parent_rates as (
    select * from {{ ref('popduck', 'usable_schedules') }}
    where component = 'fertility' and subgroup is null
)

select
    sources.projection,
    sources.territory_id,
    births.year,
    births.births as observed_births,
    {{ steady_sum("list_dot_product(women.ages, parent_rates.rates)") }} as expected_births
from sources
inner join births using (projection, territory_id)
inner join {{ ref('popduck', 'projection_stocks') }} as women using (projection, territory_id, year)
asof join parent_rates
    on sources.projection = parent_rates.projection and sources.rates_from_id = parent_rates.territory_id
        and births.year >= parent_rates.year
where sources.base_year > births.year and women.sex = 'female' and women.ages is not null
    and not list_contains(sources.excluded_years, births.year)
group by sources.projection, sources.territory_id, births.year, births.births, sources.history_years
qualify row_number() over (partition by sources.projection, sources.territory_id order by births.year desc)
    <= sources.history_years
