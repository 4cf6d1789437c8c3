{# The current Python model's code, and a function that gives its rows to the statement that starts with `write`. #}
{% macro write_frame(write) -%}
{{ compiled_code }}

def materialize(rows, connection):
    connection.register("new_{{ model.name }}", rows)
    connection.execute({{ write | tojson }} + " from new_{{ model.name }}")
    connection.unregister("new_{{ model.name }}")
{% endmacro %}
