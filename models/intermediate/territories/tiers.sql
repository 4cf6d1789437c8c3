{{ config(materialized='popduck_view') }}

select
    territory_id,
    max(depth) as tier
from {{ ref('popduck', 'lineage') }}
where not is_zone
group by all
