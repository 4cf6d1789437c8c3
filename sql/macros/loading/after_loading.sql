{# A hook that runs no SQL. Its ref() makes a staging model wait until the source has been written. #}
{% macro after_loading() %}
    {% if not var('popduck_loaded', false) %}{% do ref('popduck', 'loaded_inputs') %}{% endif %}
{% endmacro %}
