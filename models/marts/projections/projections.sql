{{ config(materialized='popduck_table') }}

with hypotheses as (
    select
        projection,
        scenario,
        parent_scenario,
        any_value(hypothesis) filter (component = 'fertility') as fertility_hypothesis,
        any_value(hypothesis) filter (component = 'mortality') as mortality_hypothesis,
        any_value(hypothesis) filter (component = 'migration') as migration_hypothesis,
        string_agg(to_json(component) || ':' || settings, ',' order by component) as stated
    from {{ ref('popduck', 'stg_scenarios') }}
    inner join {{ ref('popduck', 'stg_hypotheses') }} using (projection, scenario, component)
    group by all
),

digests as (
    select string_agg(to_json(file) || ':' || to_json(sha256), ',' order by file) as files
    from {{ ref('popduck', 'stg_files') }}
)

select
    projections.projection,
    hypotheses.scenario,
    projections.method,
    projections.preset,
    projections.level,
    projections.base_year,
    projections.horizon,
    projections.open_age,
    projections.control,
    hypotheses.parent_scenario as control_scenario,
    methods.migration as migration_method,
    hypotheses.fertility_hypothesis,
    hypotheses.mortality_hypothesis,
    hypotheses.migration_hypothesis,
    concat('{', hypotheses.stated, '}') as hypotheses,
    projections.settings,
    concat('{', digests.files, '}') as input_hashes,
    study.versions,
    projections.projection || '/' || hypotheses.scenario as series_key
from {{ ref('popduck', 'stg_projections') }} as projections
inner join hypotheses using (projection)
left join {{ ref('popduck', 'migration_methods') }} as methods using (projection)
cross join digests
cross join {{ ref('popduck', 'stg_study') }} as study
order by projections.projection, hypotheses.scenario
