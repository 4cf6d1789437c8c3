{# Returns the keys that appear more than once. `popduck build` leaves these tests to plain dbt. #}
{% test has_key(model, columns) %}
    {{ config(tags=['keys']) }}
    select
        {{ columns | join(', ') }},
        count(*) as repeats
    from {{ model }}
    group by all
    having count(*) > 1
{% endtest %}
