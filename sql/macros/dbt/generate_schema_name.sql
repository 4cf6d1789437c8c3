{#
    On its own, popduck writes `main` and `popduck_work`. As a package it leaves schemas to the user's project,
    which by dbt's default gives TARGET_popduck and TARGET_popduck_work.
#}
{% macro generate_schema_name(custom_schema_name, node) -%}
    {%- if project_name == 'popduck' -%}
        {{ 'main' if custom_schema_name == 'popduck' else custom_schema_name or target.schema }}
    {%- else -%}
        {%- set theirs = context.get(project_name, {}).get('generate_schema_name') or dbt.generate_schema_name -%}
        {{ theirs(custom_schema_name, node) }}
    {%- endif -%}
{%- endmacro %}
