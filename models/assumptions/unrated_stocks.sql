with lineage as (
    select * from {{ ref('lineage') }}
    where not is_zone
),

-- The offices' builders need real rates, and are refused without them.
wanted as (
    select
        projections.*,
        components.component
    from {{ source('input', 'projections') }} as projections
    cross join (values ('fertility'), ('mortality')) as components (component)
    where projections.method != 'shares'
        and if(components.component = 'fertility', projections.fertility, projections.mortality)
        in ('recent', 'trend', 'constant')
),

rated as (
    select distinct
        wanted.projection,
        wanted.component,
        lineage.territory_id
    from wanted
    inner join {{ ref('schedules') }} as schedules
        on wanted.component = schedules.component
            and schedules.year + (schedules.events is not null)::int <= wanted.base_year
    inner join lineage on schedules.territory_id = lineage.ancestor_id
),

unrated as (
    select
        projection,
        wanted.component,
        territory_id,
        wanted.base_year,
        arg_max(lineage.ancestor_id, lineage.depth) as root_id
    from wanted
    inner join {{ ref('projection_territories') }} using (projection)
    inner join lineage using (territory_id)
    anti join rated using (projection, component, territory_id)
    group by all
),

stocks as (
    select
        unrated.*,
        stocks.year,
        stocks.sex,
        stocks.ages
    from unrated
    inner join {{ ref('projection_stocks') }} as stocks using (projection, territory_id)
    where stocks.ages is not null and stocks.sex is not null and unrated.base_year - stocks.year <= 12
),

-- Cohorts can be followed only over years that cover the same people, give or take a new territory.
coverage as (
    select
        projection,
        component,
        root_id,
        year
    from stocks
    group by projection, component, root_id, year
    having count(distinct sex) = 2
    qualify count(distinct territory_id)
        >= 0.9 * max(count(distinct territory_id)) over (partition by projection, component, root_id)
)

select
    projection,
    component,
    root_id,
    year,
    sex,
    sum_by_age(list(ages order by territory_id, ages)) as ages
from stocks
semi join coverage using (projection, component, root_id, year)
group by all
