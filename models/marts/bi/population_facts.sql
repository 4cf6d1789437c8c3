{{ config(materialized='popduck_view') }}

-- A branch for each stored age group, so that a query reads only the columns and groups that it asks for.
{%- set keys %}
    series_key, series, scenario, kind, is_headline, territory_id, name, level, parent_id, parent_name,
    tier_1_name, tier_2_name, tier_3_name, tier_4_name, year, reference_date, sex
{%- endset %}
{%- for age in range(0, 100, 5) %}
    select
        {{ keys | trim }},
        case when last_group = {{ age }} then '{{ age }}+' else '{{ "%02d-%02d" % (age, age + 4) }}' end
            as age_group,
        {{ age }} as age_from,
        '{{ "00-14" if age < 15 else "15-64" if age < 65 else "65+" }}' as broad_age_group,
        from_{{ age }} as population
    from {{ ref('popduck', 'fact_rows') }}
    where last_group >= {{ age }}
    union all
{%- endfor %}
select
    {{ keys | trim }},
    null as age_group,
    null as age_from,
    null as broad_age_group,
    population
from {{ ref('popduck', 'fact_rows') }}
where last_group is null
