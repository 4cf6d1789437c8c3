{{ config(materialized='view') }}

select * from {{ ref('observed_stocks') }}
