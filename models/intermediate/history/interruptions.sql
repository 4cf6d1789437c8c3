select
    territory_id,
    year,
    true as is_boundary_change
from {{ ref('popduck', 'boundary_transfers') }}
union
select
    from_id as territory_id,
    year,
    true as is_boundary_change
from {{ ref('popduck', 'presumed_origins') }}
union
select
    territory_id,
    year - 1 as year,
    true as is_boundary_change
from {{ ref('popduck', 'boundary_groups') }}
union
select
    territory_id,
    year,
    false as is_boundary_change
from {{ ref('popduck', 'census_breaks') }}
