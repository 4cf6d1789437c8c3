{{ config(materialized='popduck_table') }}

with years as (
    select year from {{ ref('popduck', 'reports') }}
    union
    select year from {{ ref('popduck', 'stg_households') }}
)

select
    lineage.ancestor_id as territory_id,
    years.year,
    count(*) as units
from {{ ref('popduck', 'lineage') }} as lineage
inner join {{ ref('popduck', 'places') }} as places on lineage.territory_id = places.territory_id
inner join years on years.year between coalesce(places.first_year, 0) and coalesce(places.last_year, 9999)
where places.is_unit
group by all
