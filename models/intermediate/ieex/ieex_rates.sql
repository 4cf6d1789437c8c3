{{ config(materialized='popduck_table') }}

with users as (
    select
        projection,
        bool_or(component = 'fertility') as sets_fertility
    from {{ ref('popduck', 'stg_builders') }}
    where name = 'ieex' and component != 'mortality'
    group by projection
),

members as (
    select
        members.* exclude (population),
        users.sets_fertility,
        projections.base_year,
        projections.history_years,
        projections.excluded_years,
        len([size for size in projections.size_classes if size <= members.population]) + 1 as size_class
    from {{ ref('popduck', 'projection_territories') }} as members
    inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
    inner join users using (projection)
),

stocks as (
    select
        projection,
        territory_id,
        year,
        sum(population) as population,
        sum(list_sum(ages[first_fertile_age + 1:last_fertile_age + 1])) filter (sex = 'female')
            as fertile_women
    from {{ ref('popduck', 'projection_stocks') }}
    cross join {{ ref('popduck', 'stg_study') }}
    semi join members using (projection, territory_id)
    group by all
),

flows as (
    select
        projection,
        territory_id,
        year,
        sum(total) filter (flow = 'births') as births,
        sum(total) filter (flow = 'immigration') as immigrants,
        sum(total) filter (flow = 'emigration') as emigrants
    from {{ ref('popduck', 'projection_flows') }}
    semi join members using (projection, territory_id)
    group by all
),

years as (
    select * from members
    inner join stocks using (projection, territory_id)
    inner join flows using (projection, territory_id, year)
    where members.base_year - stocks.year between 1 and members.history_years
        and not list_contains(members.excluded_years, stocks.year)
),

own_fertility as (
    select
        projection,
        territory_id,
        avg(births / nullif(fertile_women, 0) order by year) as rate
    from years
    group by all
),

-- Each rate is pooled over the area or size class, and over the whole projection for those that have none.
pooled as (
    select
        projection,
        area_id,
        size_class,
        sum(births) filter (fertile_women > 0)
        / {{ steady_sum("fertile_women") }} filter (births is not null and fertile_women > 0)
            as fertility,
        sum(immigrants) / nullif(sum(population) filter (immigrants is not null), 0) as immigration,
        sum(emigrants) / nullif(sum(population) filter (emigrants is not null), 0) as emigration
    from years
    group by grouping sets ((projection, area_id), (projection, size_class), (projection))
)

select
    members.projection,
    members.territory_id,
    members.sets_fertility,
    members.size_class::integer as size_class,
    coalesce(own_fertility.rate, area.fertility, everyone.fertility) as general_fertility_rate,
    coalesce(peers.immigration, everyone.immigration) as immigration_rate,
    coalesce(peers.emigration, everyone.emigration) as emigration_rate
from members
left join own_fertility using (projection, territory_id)
left join pooled as area using (projection, area_id)
left join pooled as peers on members.projection = peers.projection and members.size_class = peers.size_class
left join pooled as everyone
    on members.projection = everyone.projection and everyone.area_id is null and everyone.size_class is null
