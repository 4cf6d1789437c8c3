select * exclude (status) from {{ ref('popduck', 'assumed_choices') }}
where status = 'applied'
