{{ config(materialized='popduck_table') }}

select
    name,
    file,
    format_version::integer as format_version,
    versions,
    settings,
    reference_day,
    make_timestamp(epoch_ms(now()) // 1000 * 1000000) as built_at
from {{ ref('popduck', 'stg_study') }}
