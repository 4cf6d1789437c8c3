select
    projection,
    scenario,
    trajectory,
    territory_id,
    level,
    year,
    measure,
    value,
    projection || '/' || scenario as series_key
from {{ ref('popduck', 'drawn_figures') }}
unpivot (
    value for measure in (columns(* exclude (projection, scenario, trajectory, territory_id, level, year)))
)
