{% set models = [
    ref('popduck', 'added_people'), ref('popduck', 'assumed_schedules'), ref('popduck', 'assumed_sources'),
    ref('popduck', 'control_counts'), ref('popduck', 'dwelling_plans'), ref('popduck', 'fertility_trends'),
    ref('popduck', 'fitted_mortality'), ref('popduck', 'counted_headship'), ref('popduck', 'ieex_rates'),
    ref('popduck', 'migration_shares'), ref('popduck', 'move_shares'), ref('popduck', 'ordinary_stocks'),
    ref('popduck', 'past_migration'), ref('popduck', 'places'), ref('popduck', 'projection_aggregates'),
    ref('popduck', 'projection_interruptions'), ref('popduck', 'projection_territories'),
    ref('popduck', 'rate_factors'), ref('popduck', 'rate_sources'), ref('popduck', 'recent_fertility'),
    ref('popduck', 'registered_migration'), ref('popduck', 'residual_migration'), ref('popduck', 'settled_choices'),
    ref('popduck', 'share_trends'), ref('popduck', 'small_area_plans'), ref('popduck', 'special_stocks'),
    ref('popduck', 'stg_assumed_levels'), ref('popduck', 'stg_hypotheses'), ref('popduck', 'stg_model_life_tables'),
    ref('popduck', 'stg_projections'), ref('popduck', 'stg_scenarios'), ref('popduck', 'stg_what_ifs'),
    ref('popduck', 'usable_schedules'),
    ref('popduck', 'assumed_totals'), ref('popduck', 'derived_sources'), ref('popduck', 'lineage'),
    ref('popduck', 'yearly_derived_rates'),
] %}

select listed.* from (
    values
    {%- for model in models %}
        {%- set name = model.identifier | replace('popduck_', '') %}
        ({{ quoted(name) }}, {{ quoted(model | string) }}){{ ',' if not loop.last }}
    {%- endfor %}
) as listed (model, relation)
