{# Leaves the database's name out, for the reason given in ref.sql. #}
{% macro source(source_name, table_name) %}
    {{ return(builtins.source(source_name, table_name).include(database=project_name != 'popduck')) }}
{% endmacro %}
