{{ config(materialized='popduck_table') }}

with recursive changes as (
    select * from {{ ref('popduck', 'stg_territory_changes') }}
),

links as (
    select
        year,
        from_id as territory_id,
        to_id as other_id
    from changes
    union
    select
        year,
        to_id as territory_id,
        from_id as other_id
    from changes
),

reach as (
    select
        year,
        territory_id,
        territory_id as other_id
    from links
    union
    select
        reach.year,
        reach.territory_id,
        links.other_id
    from reach
    inner join links on reach.year = links.year and reach.other_id = links.territory_id
)

select
    year,
    min(other_id) as group_id,
    territory_id
from reach
group by all
