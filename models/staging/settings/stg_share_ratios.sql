select * from {{ source('popduck_input', 'share_ratios') }}
