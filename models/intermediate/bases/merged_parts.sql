with heirs as (
    select * from {{ ref('popduck', 'stg_heirs') }}
),

parts as (
    select * from heirs
    union
    select
        projection,
        territory_id as part_id,
        territory_id
    from heirs
)

select
    parts.*,
    coalesce(places.first_year, 0) as first_year,
    coalesce(places.last_year, 9999) as last_year
from parts
inner join {{ ref('popduck', 'places') }} as places on parts.part_id = places.territory_id
