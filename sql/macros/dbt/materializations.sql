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
