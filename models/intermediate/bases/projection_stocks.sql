select * from {{ ref('popduck', 'counted_stocks') }}
anti join {{ ref('popduck', 'redated_stocks') }} using (projection, territory_id, year)
union all by name
select * from {{ ref('popduck', 'redated_stocks') }}
