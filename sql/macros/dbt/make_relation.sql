{# Creates the current SQL model with its comments, runs its hooks, and holds it to its contract. #}
{% macro make_relation(relation) %}
    {% set existing = load_cached_relation(relation) %}
    {% if existing and existing.type != relation.type %}
        {% do adapter.drop_relation(existing) %}
        {% do adapter.commit() %}
    {% endif %}
    {% for hook in pre_hooks %}
        {% set statement = render(hook.sql) | trim %}
        {% if statement %}{% do run_query(statement) %}{% endif %}
    {% endfor %}

    {% call statement('main', auto_begin=false) -%}
        create or replace {{ relation.type }} {{ relation }} as ({{ '\n' ~ compiled_code ~ '\n' }});
        {% if config.persist_relation_docs() %}
            comment on {{ relation.type }} {{ relation }} is '{{ model.description | trim | replace("'", "''") }}';
        {% endif %}
        {% for name, column in model.columns.items() if config.persist_column_docs() %}
            comment on column {{ relation }}."{{ name }}" is '{{ column.description | trim | replace("'", "''") }}';
        {% endfor %}
    {%- endcall %}

    {% if config.get('contract').enforced %}
        {% set found, promised = [], [] %}
        {% for row in adapter.add_query('describe ' ~ relation, auto_begin=false)[1].fetchall() %}
            {% do found.append(row[0] ~ ' ' ~ row[1] | lower) %}
        {% endfor %}
        {% for name, column in model.columns.items() %}
            {% do promised.append(name ~ ' ' ~ column.data_type) %}
        {% endfor %}
        {% if found | sort != promised | sort %}
            {% do exceptions.raise_compiler_error(
                'The contract is broken. Only in the SQL: ' ~ found | reject('in', promised) | list
                ~ '. Only in the YAML: ' ~ promised | reject('in', found) | list
            ) %}
        {% endif %}
    {% endif %}

    {% for hook in post_hooks %}{% do run_query(render(hook.sql)) %}{% endfor %}
    {{ return({'relations': [relation]}) }}
{% endmacro %}
