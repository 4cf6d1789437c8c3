{# DuckDB names a database after its file, so a view that named it would break when the file is renamed. #}
{% macro ref() %}
    {{ return(builtins.ref(*varargs, **kwargs).include(database=project_name != 'popduck')) }}
{% endmacro %}
