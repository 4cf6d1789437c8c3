{#
    The body of a data test, unless this build leaves one of its models unbuilt or out of date. By default,
    dbt runs a test as soon as any one of them is selected.
#}
{% macro when_built() %}
    {% set reloads = execute and 'model.popduck.loaded_inputs' in selected_resources %}
    {% set left_out = model.depends_on.nodes | reject('in', selected_resources) | list if reloads %}
    {% if execute and (left_out or invocation_args_dict.get('empty')) %}
        {% do log('Passing over ' ~ model.name ~ ', since this build does not fill all that it reads.', info=true) %}
        select 1 as nothing where false
    {% else %}
        {{ caller() }}
    {% endif %}
{% endmacro %}
