{# Creates the current SQL model with its comments, runs its hooks, and holds it to its contract. #}
{% macro make_relation(relation) %}
    {# The look-up is an eighth of a small model's time. `popduck build` never finds another kind of relation. #}
    {% set existing = none if var('popduck_loaded', false) else load_cached_relation(relation) %}
    {% if invocation_args_dict.get('empty') %}{{ return(popduck.make_outline(existing)) }}{% endif %}
    {% if existing and existing.type != relation.type %}
        {% do adapter.drop_relation(existing) %}
        {% do adapter.commit() %}
    {% endif %}
    {% do popduck.run_each(pre_hooks) %}

    {% set code = popduck.portable(compiled_code) if relation.type == 'view' else compiled_code %}
    {% call statement('main', auto_begin=false) -%}
        create or replace {{ relation.type }} {{ relation }} as ({{ '\n' ~ code ~ '\n' }});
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

    {% do popduck.run_each(post_hooks) %}
    {{ return({'relations': [relation]}) }}
{% endmacro %}

{% macro run_each(hooks) %}
    {% for hook in hooks %}
        {% set statement = render(hook.sql) | trim %}
        {% if statement %}{% do run_query(statement) %}{% endif %}
    {% endfor %}
{% endmacro %}

{#
    DuckDB names a database after its file, so a view that named it would break when the file is renamed.
    The name stays before a schema of the same name, which DuckDB would otherwise find ambiguous.
#}
{% macro portable(code) %}
    {% set name = modules.re.escape(adapter.quote(target.database) ~ '.') %}
    {% set pattern = '(?<!\\.)' ~ name ~ '(?!' ~ name ~ ')(?="[^"]+"\\.")' %}
    {{ return(modules.re.sub(pattern, '', code) if this.database == target.database else code) }}
{% endmacro %}

{# With --empty, nothing is projected or replaced. A public table that is missing gets its columns. #}
{% macro make_outline(existing) %}
    {% set is_wanted = config.get('contract').enforced and not existing %}
    {% call statement('main', auto_begin=false) -%}
        {% if is_wanted %}
            create table {{ this }} (
                {% for name, column in model.columns.items() %}"{{ name }}" {{ column.data_type }}, {% endfor %}
            )
        {% else %}
            select 1
        {% endif %}
    {%- endcall %}
    {{ return({'relations': [this.incorporate(type='table')] if is_wanted else []}) }}
{% endmacro %}
