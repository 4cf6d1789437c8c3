{{ config(materialized='popduck_table') }}

-- Rendering the user's refs here is what makes dbt build their models before popduck's.
-- Naming a source makes `state:modified+` load the study again wherever it takes the sources for modified.
{% do source('popduck_input', 'study') %}
select
    {{ quoted('' if project_name == 'popduck' else invocation_args_dict.project_dir) }} as folder,
    {{ quoted(study_location()) }} as study,
    {{ quoted(input_schema()) }} as input_schema,
    [
        {%- for table, relation in var('popduck_inputs', {}).items() %}
            { 'input_table': {{ quoted(table) }}, 'relation': {{ quoted(render(in_users_project(relation))) }} },
        {%- endfor %}
    ]::struct(input_table varchar, relation varchar)[] as relations
