{# Returns the keys that appear more than once. These tests guard popduck's own SQL, so they run
   only in plain dbt on this project. #}
{% test has_key(model, columns) %}
    {{ config(tags=['keys'], enabled=project_name == 'popduck' and not var('popduck_loaded', false)) }}
    {% call when_built() %}
    select
        {{ columns | join(', ') }},
        count(*) as repeats
    from {{ model }}
    group by all
    having count(*) > 1
    {% endcall %}
{% endtest %}
