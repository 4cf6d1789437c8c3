{{ config(materialized='popduck_table') }}

with lineage as (
    select * from {{ ref('popduck', 'lineage') }}
    where not is_zone
),

-- Only some builders will make do with inferred rates.
wanted as (
    select
        projections.projection,
        projections.base_year,
        builders.component
    from {{ ref('popduck', 'stg_projections') }} as projections
    inner join {{ ref('popduck', 'stg_builders') }} as builders using (projection)
    where projections.projects != 'shares' and builders.infers_rates
),

rated as (
    select distinct
        wanted.projection,
        wanted.component,
        lineage.territory_id
    from wanted
    inner join {{ ref('popduck', 'schedules') }} as schedules
        on wanted.component = schedules.component
            and schedules.year + (schedules.events is not null)::int <= wanted.base_year
    inner join lineage on schedules.territory_id = lineage.ancestor_id
),

unrated as (
    select
        projection,
        wanted.component,
        territory_id,
        members.root_id
    from wanted
    inner join {{ ref('popduck', 'projection_territories') }} as members using (projection)
    anti join rated using (projection, component, territory_id)
),

stocks as (
    select
        unrated.*,
        stocks.year,
        stocks.sex,
        stocks.ages
    from unrated
    inner join {{ ref('popduck', 'projection_stocks') }} as stocks using (projection, territory_id)
    inner join {{ ref('popduck', 'stg_pyramid_years') }} as usable using (projection, root_id)
    where stocks.ages is not null and stocks.sex is not null and list_contains(usable.years, stocks.year)
),

-- The crude death rate of the last three years, in the territories and their ancestors.
registered as (
    select
        projection,
        unrated.root_id,
        sum(totals.deaths) / sum(totals.population) as death_rate
    from unrated
    inner join wanted using (projection, component)
    inner join lineage using (territory_id)
    inner join {{ ref('popduck', 'yearly_totals') }} as totals
        on lineage.ancestor_id = totals.territory_id and wanted.base_year - totals.year between 1 and 3
    anti join {{ ref('popduck', 'incomplete_years') }} as incomplete
        on totals.territory_id = incomplete.territory_id and totals.year = incomplete.year
            and incomplete.component = 'mortality'
    where totals.deaths is not null and totals.population > 0
    group by all
)

select
    projection,
    component,
    root_id,
    year,
    sex,
    any_value(study.country) as country,
    any_value(list_concat(projections.excluded_years, projections.shock_years)) as shock_years,
    any_value(registered.death_rate) as death_rate,
    sum_by_age(list(stocks.ages order by stocks.territory_id, stocks.ages)) as ages
from stocks
inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
cross join {{ ref('popduck', 'stg_study') }} as study
left join registered using (projection, root_id)
group by projection, component, root_id, year, sex
qualify count(*) over (partition by projection, component, root_id, year) = 2
