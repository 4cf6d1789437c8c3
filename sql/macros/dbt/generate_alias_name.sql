{# Where the user's project puts popduck in their target schema, its names get a prefix, so that none clash. #}
{% macro generate_alias_name(custom_alias_name, node) -%}
    {%- set is_shared = project_name != 'popduck' and node.schema | lower == target.schema | lower -%}
    {{ custom_alias_name or ('popduck_' if is_shared else '') ~ node.name }}
{%- endmacro %}
