{# Where the source `popduck_input` is. models/staging/sources.yml cannot call a macro, so it says the same. #}
{% macro input_schema() %}
    {{ return('popduck_input' if project_name == 'popduck' else target.schema ~ '_popduck_input') }}
{% endmacro %}

{# The study's folder or file. If it is empty, the demo is meant. #}
{% macro study_location() %}
    {{ return(var('popduck_study', env_var('POPDUCK_STUDY', ''))) }}
{% endmacro %}

{# A `ref` with one argument is to the user's own model, even if popduck has one of that name. #}
{% macro in_users_project(text) %}
    {{ return(modules.re.sub('\\bref\\((?=[^,()]*\\))', "ref('" ~ project_name ~ "', ", text)) }}
{% endmacro %}

{# popduck's models and seeds. #}
{% macro own_nodes() %}
    {{ return(
        graph.nodes.values() | selectattr('package_name', 'equalto', 'popduck')
        | selectattr('resource_type', 'in', ['model', 'seed']) | list
    ) }}
{% endmacro %}

{# Text as a SQL string. #}
{% macro quoted(text) -%}
    '{{ text | string | replace("'", "''") }}'
{%- endmacro %}
