with parts as (
    {{ on_base_boundaries(ref('popduck', 'flow_totals'), ['flow'], 'total', events=true) }}
),

levelled as (
    select
        * replace (
            if(bool_and(sex is not null) over (partition by projection, flow, territory_id, year), sex, null)
                as sex
        )
    from parts
)

select
    projection,
    flow,
    territory_id,
    year,
    sex,
    sum(total) as total
from levelled
group by all
union all by name
select
    projections.projection,
    flows.*
from {{ ref('popduck', 'stg_projections') }} as projections
cross join {{ ref('popduck', 'flow_totals') }} as flows
anti join {{ ref('popduck', 'merged_parts') }} using (projection, territory_id)
