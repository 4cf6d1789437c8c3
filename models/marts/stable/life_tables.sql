{{ config(materialized='popduck_view') }}

{{ life_table_rows(width=1) }}
