{#
    dbt's own table and view make a temporary relation, rename it, and ask the catalogue about each step.
    DuckDB replaces a relation atomically, so these do without all that, in a third of the time.
    Where popduck is a package, dbt uses its own.
#}
{% materialization table, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {% set relation = this.incorporate(type='table') %}
    {% if model.language == 'sql' %}
        {{ return(make_relation(relation)) }}
    {% endif %}
    {% do adapter.execute('drop table if exists ' ~ relation) %}
    {% call statement('main', language='python', auto_begin=false) -%}
        {{ create_table_as(false, relation, compiled_code, 'python') }}
    {%- endcall %}
    {{ return({'relations': [relation]}) }}
{% endmaterialization %}

{% materialization view, adapter='duckdb' %}
    {{ return(make_relation(this.incorporate(type='view'))) }}
{% endmaterialization %}

{#
    For Python models that are slow: the rows of projections marked `is_kept` stay, and the model gives the rest.
    A model with `by_scenario` in its meta instead keeps each scenario that is marked `is_kept` in `hypotheses`.
#}
{% materialization per_projection, adapter='duckdb', supported_languages=['python'] %}
    {% set relation = this.incorporate(type='table') %}
    {% set by_scenario = model.config.meta.get('by_scenario') %}
    {% set key = '(projection, scenario)' if by_scenario else 'projection' %}
    {% set marks = adapter.quote(popduck.input_schema()) ~ ('.hypotheses' if by_scenario else '.projections') %}
    {% set kept = 'select ' ~ key ~ ' from ' ~ marks ~ ' where is_kept' %}
    {% set keeps_some = load_cached_relation(relation) and run_query(kept) | length %}
    {% if keeps_some %}
        {% do adapter.execute('delete from ' ~ relation ~ ' where ' ~ key ~ ' not in (' ~ kept ~ ')') %}
    {% else %}
        {% do adapter.execute('drop table if exists ' ~ relation) %}
    {% endif %}
    {% call statement('main', language='python', auto_begin=false) -%}
{{ compiled_code }}

def materialize(rows, connection):
    connection.register('new_{{ relation.identifier }}', rows)
    connection.execute("""
        {{ 'insert into' if keeps_some else 'create table' }} {{ relation }} {{ 'by name' if keeps_some else 'as' }}
        from new_{{ relation.identifier }}
    """)
    {%- endcall %}
    {{ return({'relations': [relation]}) }}
{% endmaterialization %}
