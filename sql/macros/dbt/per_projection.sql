{#
    For slow models: the rows of the projections marked `is_kept` stay, and only the rest are made.

    A model that names two columns as `by_scenario` in its meta instead keeps each scenario that is marked
    `is_kept` in `hypotheses`. A Python model must itself leave out what is kept. A SQL model is by scenario,
    and is written for all rows: it gets a filter here, which DuckDB takes down to the tables that it reads.
#}
{% materialization per_projection, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {% set relation = this.incorporate(type='table') %}
    {% set columns = model.config.meta.get('by_scenario') %}
    {% set marks = adapter.quote(popduck.input_schema()) ~ ('.hypotheses' if columns else '.projections') %}
    {% set kept = 'select ' ~ ('(projection, scenario)' if columns else 'projection') ~ ' from ' ~ marks ~ ' where is_kept' %}
    {% set key = '(' ~ (columns or ['projection']) | join(', ') ~ ')' %}
    {% set keeps_some = load_cached_relation(relation) and popduck.rows_of(kept) %}
    {% if keeps_some %}
        {% do adapter.execute('delete from ' ~ relation ~ ' where ' ~ key ~ ' not in (' ~ kept ~ ')') %}
    {% endif %}
    {% set write = 'insert into ' ~ relation ~ ' by name' if keeps_some else 'create or replace table ' ~ relation ~ ' as' %}

    {% if model.language == 'sql' %}
        {% call statement('main', auto_begin=false) -%}
            {{ write }} select * from ({{ '\n' ~ compiled_code ~ '\n' }})
            {% if keeps_some %}
                where {{ key }} not in ({{ kept }})
                {% set due = popduck.rows_of('select distinct projection, scenario from ' ~ marks ~ ' where not is_kept') %}
                {% for column in columns %}
                    {% set names = due | map(attribute=loop.index0) | unique %}
                    and {{ column }} in ('observed' {%- for name in names %}, {{ popduck.quoted(name) }}{% endfor %})
                {% endfor %}
            {% endif %}
        {%- endcall %}
    {% else %}
        {% call statement('main', language='python', auto_begin=false) -%}
{{ compiled_code }}

def materialize(rows, connection):
    connection.register('new_{{ relation.identifier }}', rows)
    connection.execute("""{{ write }} from new_{{ relation.identifier }}""")
        {%- endcall %}
    {% endif %}
    {{ return({'relations': [relation]}) }}
{% endmaterialization %}

{# The rows of a query as tuples. run_query would take a name such as `1.50` or `true` for another type. #}
{% macro rows_of(query) %}
    {{ return(adapter.add_query(query, auto_begin=false)[1].fetchall()) }}
{% endmacro %}
