{# The rows of a query as tuples. run_query would take a name such as `1.50` or `true` for another type. #}
{% macro rows_of(query) %}
    {{ return(adapter.add_query(query, auto_begin=false)[1].fetchall()) }}
{% endmacro %}
