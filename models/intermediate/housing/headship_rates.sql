{{ config(materialized='popduck_view') }}

select
    concat_ws(chr(9), rates_from, rates_scenario) as headship_id,
    year,
    sex,
    rates
from {{ ref('popduck', 'yearly_derived_rates') }}
where measure = 'households'
