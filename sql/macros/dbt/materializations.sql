{#
    dbt's own table and view make a temporary relation, rename it, and ask the catalogue about each step.
    DuckDB replaces a relation atomically, so these do without all that, in a third of the time.
    They have names of their own, since dbt ignores a package's `table` and `view`.
#}
{% materialization popduck_table, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {% set relation = this.incorporate(type='table') %}
    {% if invocation_args_dict.get('empty') or model.language == 'sql' %}
        {{ return(popduck.make_relation(relation)) }}
    {% endif %}
    {% call statement('main', language='python', auto_begin=false) -%}
        {{ popduck.write_frame('create or replace table ' ~ relation ~ ' as') }}
    {%- endcall %}
    {{ return({'relations': [relation]}) }}
{% endmaterialization %}

{% materialization popduck_view, adapter='duckdb' %}
    {{ return(popduck.make_relation(this.incorporate(type='view'))) }}
{% endmaterialization %}
