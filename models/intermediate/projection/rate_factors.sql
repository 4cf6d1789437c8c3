-- Calibration to registered events, for the builders that take it.
select
    projection,
    territory_id,
    component,
    calibrations.sex,
    calibrations.area_factor,
    calibrations.differential
from {{ ref('popduck', 'calibrations') }} as calibrations
inner join {{ ref('popduck', 'rate_sources') }} as sources using (projection, territory_id, component)
inner join {{ ref('popduck', 'stg_builders') }} as builders using (projection, component)
where calibrations.year is null and sources.is_member
    and (
        builders.calibrates = 'all'
        or (builders.calibrates = 'inherited' and sources.rates_from_id != territory_id)
    )
union all
-- The factors that builders work out in models of their own.
select
    projection,
    territory_id,
    'fertility' as component,
    null as sex,
    1 as area_factor,
    differential
from {{ ref('popduck', 'idescat_differentials') }}
union all
select
    projection,
    territory_id,
    'fertility' as component,
    null as sex,
    general_fertility_rate as area_factor,
    1 as differential
from {{ ref('popduck', 'ieex_rates') }}
where sets_fertility
