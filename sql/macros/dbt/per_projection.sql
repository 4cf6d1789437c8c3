{#
    For slow models. A rebuild keeps the rows of each projection that is marked `is_kept`, and makes the rest.

    To keep single scenarios instead, give `by_scenario` in the model's meta: the names of its two columns
    that hold the projection and the scenario. The marks are then those of the input `hypotheses`.

    A Python model must itself leave out the rows that are kept. A SQL model needs `by_scenario`, and selects
    all its rows. It is filtered here, by lists of names, so that DuckDB reads only the rows that are needed.
    Its only series besides projections may be `observed`, which is made again each time.
#}
{% materialization per_projection, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {% set relation = this.incorporate(type='table') %}
    {% if invocation_args_dict.get('empty') %}{{ return(popduck.make_relation(relation)) }}{% endif %}
    {% set columns = model.config.meta.get('by_scenario') %}
    {% set marks = adapter.quote(popduck.input_schema()) ~ ('.hypotheses' if columns else '.projections') %}
    {% set kept = 'select ' ~ ('(projection, scenario)' if columns else 'projection') ~ ' from ' ~ marks ~ ' where is_kept' %}
    {% set key = '(' ~ (columns or ['projection']) | join(', ') ~ ')' %}
    {% set keeps_some = popduck.rows_of(kept) %}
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
            {{ popduck.write_frame(write) }}
        {%- endcall %}
    {% endif %}
    {{ return({'relations': [relation]}) }}
{% endmaterialization %}
