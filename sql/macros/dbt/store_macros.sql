{# Runs sql/database/*.sql. The macros there read `main`, so they wait for a whole build that went well. #}
{% macro store_macros(results) %}
    {% set is_whole = var('store_macros', not (invocation_args_dict.get('select') or invocation_args_dict.get('exclude'))) %}
    {% set failed = results | selectattr('status', 'in', ['error', 'fail', 'skipped']) | list %}
    {% if execute and flags.WHICH in ('build', 'run') and is_whole and not failed %}
        {% for script in run_query('select statements from popduck_input.stored_macros order by file') %}
            {% do run_query(script[0]) %}
        {% endfor %}
    {% endif %}
{% endmacro %}
