{{ config(materialized='popduck_table') }}

{{ single_age_rates(ref('popduck', 'age_specific_rates'), ['territory_id']) }}
