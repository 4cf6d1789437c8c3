{{ config(materialized='popduck_table') }}

with cells as (
    select
        measure as flow,
        territory_id,
        year,
        -- One scope without a sex leaves the whole flow without one.
        if(bool_and(sex is not null) over (partition by measure, territory_id, year), sex, null) as sex,
        value
    from {{ ref('popduck', 'counts') }}
    where measure != 'population'
)

select
    flow,
    territory_id,
    year,
    sex,
    sum(value) as total
from cells
group by all
