{{ config(materialized='view') }}

select
    projections.projection,
    stocks.*
from {{ source('input', 'projections') }} as projections
inner join {{ ref('stocks') }} as stocks
    on projections.base_year >= stocks.year
        and if(projections.source is null, stocks.is_default, projections.source = stocks.source)
