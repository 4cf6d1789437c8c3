with millionths as (
    select * from {{ ref('popduck', 'drawn_runs') }}
    union all by name
    select * from {{ ref('popduck', 'drawn_sums') }}
),

people as (
    select
        millionths.projection,
        millionths.scenario,
        millionths.trajectory,
        millionths.territory_id,
        places.level,
        millionths.year,
        -- In DuckDB, the alias \0 keeps each matched column's name.
        columns('^(population|aged_.*|births|deaths|net_migration)$') / 1e6 as "\0"  -- noqa: RF05
    from millionths
    inner join {{ ref('popduck', 'places') }} as places on millionths.territory_id = places.territory_id
)

select
    *,
    100 * aged_0_14 / {{ divisor('aged_15_64') }} as child_dependency_15_64,
    100 * aged_65_plus / {{ divisor('aged_15_64') }} as old_age_dependency_15_64,
    100 * (aged_0_14 + aged_65_plus) / {{ divisor('aged_15_64') }} as total_dependency_15_64,
    100 * aged_65_plus / {{ divisor('aged_0_14') }} as ageing_index_0_14
from people
