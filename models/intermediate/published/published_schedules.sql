{{ config(materialized='popduck_table') }}

{% set keys = ['series', 'scenario', 'territory_id'] %}

with counts as (
    select
        *,
        projection as series,
        null::varchar as subgroup
    from (
        unpivot {{ ref('popduck', 'stg_published_components') }}
        on births, deaths
        into name measure value value
    )
),

stocks as (
    select
        *,
        null::varchar as subgroup,
        null::date as counted_on
    from {{ ref('popduck', 'published_stocks') }}
    where ages is not null
),

grouped_rates as (
    {{ rates_of_events('counts', 'stocks', keys) }}
)

select * from ({{ single_age_rates('grouped_rates', keys) }})
