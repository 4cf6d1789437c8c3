{#
    Runs before plain dbt builds any of popduck, and stops it from writing over what is not popduck's.
    The popduck command has no need of it, since it builds in a file of its own.
#}
{% macro guard_database() %}
    {% if execute and flags.WHICH in ('build', 'run', 'seed') %}
        {% set selected = popduck.own_nodes() | selectattr('unique_id', 'in', selected_resources) | list %}
        {% if selected %}
            {% set present = [] %}
            {% for row in run_query("select lower(table_schema || '.' || table_name) from information_schema.tables where table_catalog = current_database()") %}
                {% do present.append(row[0]) %}
            {% endfor %}
            {% do popduck.require_plugin() %}
            {% do popduck.require_materializations(selected) %}
            {% do popduck.require_own_inputs(selected) %}
            {% set has_study = popduck.study_location() or 'study' in var('popduck_inputs', {}) %}
            {% if 'model.popduck.loaded_inputs' in selected_resources and not has_study %}
                {% do popduck.allow_demo(present) %}
            {% endif %}
            {% do popduck.claim_relations(selected, present) %}
        {% endif %}
    {% endif %}
{% endmacro %}

{% macro require_plugin() %}
    {% if not run_query("select 1 from duckdb_functions() where function_name = 'beta_schedule'") | length %}
        {% do exceptions.raise_compiler_error(
            "popduck's functions are not loaded. Add `plugins: [{module: popduck.plugin}]` to this target in profiles.yml."
        ) %}
    {% endif %}
{% endmacro %}

{# A project's settings for all models come before a package's own. dbt has no Python views. #}
{% macro require_materializations(selected) %}
    {% for node in selected if node.language == 'python' %}
        {% set kind = node.config.materialized %}
        {% if kind in ('view', 'ephemeral') or (kind == 'table' and invocation_args_dict.get('empty')) %}
            {% do exceptions.raise_compiler_error(
                'dbt_project.yml sets `+materialized: ' ~ kind ~ "` for popduck's models too, and " ~ node.name
                ~ ' cannot be built so. Move that line under `models: ' ~ project_name ~ ':`.'
            ) %}
        {% endif %}
    {% endfor %}
{% endmacro %}

{# dbt never defers a source, so a deferred run would read the inputs that this target's last run left. #}
{% macro require_own_inputs(selected) %}
    {% set models = selected | selectattr('resource_type', 'equalto', 'model') | map(attribute='name') | list %}
    {% if invocation_args_dict.get('defer') and models and 'loaded_inputs' not in models %}
        {% do exceptions.raise_compiler_error(
            "With --defer, popduck's " ~ models[0] ~ ' would be built from the inputs of an earlier run.'
            ~ ' Add `loaded_inputs+` to --select. Nothing was changed.'
        ) %}
    {% endif %}
{% endmacro %}

{# The demo may go only into a database that is new, or that holds the demo already. #}
{% macro allow_demo(present) %}
    {% if project_name != 'popduck' or var('popduck_inputs', none) %}
        {% do exceptions.raise_compiler_error(
            "popduck needs a study file. Name it in dbt_project.yml, as in `vars: {popduck_study: study.toml}`."
        ) %}
    {% endif %}
    {% set allowed = not present %}
    {% if 'popduck_input.study' in present %}
        {# A database of popduck 0.1.0 has no `is_demo`. #}
        {% set allowed = run_query("select coalesce((to_json(study) ->> 'is_demo')::boolean, name = 'Anatia (fictional)') from popduck_input.study")[0][0] %}
    {% endif %}
    {% if not allowed %}
        {% do exceptions.raise_compiler_error(
            "POPDUCK_STUDY is not set, and " ~ target.path ~ " holds other data than the demo, so it is left as it is."
            ~ " Set POPDUCK_STUDY to your study, or POPDUCK_DATABASE to a new file for the demo."
        ) %}
    {% endif %}
{% endmacro %}

{# Refuses to replace a table or view that popduck did not make, and notes those that it is about to make. #}
{% macro claim_relations(selected, present) %}
    {% set inputs, wanted, own = popduck.input_schema(), [], [] %}
    {% set record = adapter.quote(inputs) ~ '.claimed_relations' %}
    {% for node in selected %}{% do wanted.append((node.schema ~ '.' ~ node.alias) | lower) %}{% endfor %}
    {% for source in graph.sources.values() if source.package_name == 'popduck' %}
        {% do wanted.append((inputs ~ '.' ~ source.name) | lower) %}
    {% endfor %}

    {% set has_record = (inputs ~ '.claimed_relations') | lower in present %}
    {% set was_built = project_name == 'popduck' and 'popduck_work.built_objects' in present %}
    {% if has_record %}{% do own.extend(run_query('from ' ~ record).columns[0].values()) %}{% endif %}
    {% if was_built %}
        {% do own.extend(run_query("select schema_name || '.' || name from popduck_work.built_objects").columns[0].values()) %}
    {% elif project_name == 'popduck' and not has_record and 'popduck_input.study' in present %}
        {% do own.extend(wanted) %} {# Plain dbt of popduck 0.1.0 kept no record. #}
    {% endif %}
    {% set theirs = wanted | select('in', present) | reject('in', own) | list %}
    {% if theirs %}
        {% do exceptions.raise_compiler_error(
            'popduck would write over ' ~ theirs[:5] | join(', ') ~ ', which it did not make. Nothing was changed.'
            ~ ' Rename what is there, or give popduck another schema or database.'
        ) %}
    {% endif %}

    {% call statement(auto_begin=false) %}
        create schema if not exists {{ adapter.quote(inputs) }};
        create table if not exists {{ record }} (relation varchar);
        insert into {{ record }}
        select unnest([{% for name in wanted + own %}{{ popduck.quoted(name) }}, {% endfor %}]) except from {{ record }};
        {# Any part of the project may now be built, so `popduck build` can reuse nothing from this file. #}
        {% if project_name == 'popduck' %}drop table if exists popduck_input.fingerprints;
        {% else %}
            {# Where the package has each model, for the popduck command. #}
            create or replace table {{ adapter.quote(inputs) }}.locations as from (
                values {% for node in popduck.own_nodes() if node.database == target.database %}(
                    '{{ 'popduck_work' if node.fqn[1] in ('loading', 'staging', 'intermediate') else 'main' }}',
                    '{{ node.name }}', {{ popduck.quoted(node.schema) }}, {{ popduck.quoted(node.alias) }}
                ), {% endfor %} ('popduck_input', 'locations', null, null)
            ) as listed (usual_schema, usual_name, table_schema, table_name);
        {% endif %}
    {% endcall %}
{% endmacro %}
