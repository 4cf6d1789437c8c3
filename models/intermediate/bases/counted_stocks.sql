select
    projections.projection,
    stocks.* exclude (heaped_ages)
from {{ ref('popduck', 'stg_projections') }} as projections
inner join {{ ref('popduck', 'stocks') }} as stocks
    on projections.base_year >= stocks.year
        and if(projections.source is null, stocks.is_default, projections.source = stocks.source)
anti join {{ ref('popduck', 'merged_parts') }} using (projection, territory_id)
where stocks.sex is not null or stocks.ages is null
union all by name
select * exclude (sexes_from) from {{ ref('popduck', 'restated_stocks') }}
