{{ config(materialized='view') }}

select
    projections.projection,
    stocks.*
from {{ ref('popduck', 'stg_projections') }} as projections
inner join {{ ref('popduck', 'stocks') }} as stocks
    on projections.base_year >= stocks.year
        and if(projections.source is null, stocks.is_default, projections.source = stocks.source)
