{# Runs sql/database/*.sql. The macros there read the marts, so they wait until those are all built. #}
{% macro store_macros(results) %}
    {% if execute and flags.WHICH in ('build', 'run') and not invocation_args_dict.get('empty') %}
        {% if var('popduck_loaded', false) and 'model.popduck.study' in selected_resources %}
            {# The popduck command selects `study` and what is out of date. It has the other marts already. #}
            {% set missing = results | rejectattr('status', 'in', ['success', 'pass', 'no-op']) %}
        {% elif var('popduck_loaded', false) %}
            {% set missing = ['study'] %}
        {% else %}
            {% set built = results | selectattr('status', 'equalto', 'success') | map(attribute='node.unique_id') | list %}
            {% set nodes = popduck.own_nodes() %}
            {% set marts = nodes | selectattr('fqn.1', 'equalto', 'marts') | list %}
            {% set missing = marts | rejectattr('unique_id', 'in', built) %}
        {% endif %}
        {% if not missing | list %}
            {% for script in popduck.rows_of('select statements from ' ~ adapter.quote(popduck.input_schema()) ~ '.stored_macros order by file') %}
                {% set text = script[0] | replace("'<build>'", popduck.quoted(invocation_id)) %}
                {% do adapter.execute(text if project_name == 'popduck' else popduck.relocated(text, nodes, marts[0])) %}
            {% endfor %}
        {% endif %}
    {% endif %}
{% endmacro %}

{# A script with each name in one of popduck's schemas changed to where the package has it. #}
{% macro relocated(script, nodes, mart) %}
    {% set text = namespace(sql=script | replace('popduck_input.', adapter.quote(popduck.input_schema()) ~ '.')) %}
    {% for schema, name in modules.re.findall('\\b(main|popduck_work)\\.(\\w+)', script) | unique %}
        {% set node = nodes | selectattr('name', 'equalto', name) | first or mart %}
        {% set alias = node.alias | replace(node.name, name) %}
        {% set attached = '' if node.database == target.database else adapter.quote(node.database) ~ '.' %}
        {% set new = attached ~ adapter.quote(node.schema) ~ '.' ~ adapter.quote(alias) %}
        {% set text.sql = modules.re.sub('\\b' ~ schema ~ '\\.' ~ name ~ '\\b', new, text.sql) %}
    {% endfor %}
    {{ return(text.sql) }}
{% endmacro %}
