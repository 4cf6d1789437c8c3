{% set keys = {
    'network_life_tables': 'family, life_expectancy, sex, age',
    'network_populations':
        "family, life_expectancy, series, if(series = '1', growth_rate, gross_reproduction)",
    'constant_rates': 'series, scenario, territory_id, year',
    'rate_holders': 'series, scenario, territory_id, year',
    'stable_limits': 'series, scenario, year, mortality_from, fertility_from',
} %}

{% for model, key in keys.items() %}
    select
        '{{ model }}' as model,
        concat_ws(', ', {{ key }}) as repeated_key
    from {{ ref(model) }}
    group by {{ key }}
    having count(*) > 1
    {{ 'union all' if not loop.last }}
{% endfor %}
