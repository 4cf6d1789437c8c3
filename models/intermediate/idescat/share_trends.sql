{{ config(materialized='popduck_table') }}

with recent as (
    select
        shares.*,
        projections.base_year - shares.year as years_back,
        projections.history_years,
        list_contains(projections.excluded_years, shares.year - 1) as is_excluded,
        shares.year >= coalesce(
            max(shares.year) filter (shares.has_new_boundary)
                over (partition by shares.projection, shares.territory_id),
            0
        ) as has_base_boundary
    from {{ ref('popduck', 'observed_shares') }} as shares
    inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
    where projections.base_year - shares.year <= projections.history_years
),

means as (
    select
        projection,
        territory_id,
        any_value(share) filter (years_back = 0) as base_share,
        avg(share order by share) filter (has_base_boundary) as mean_share,
        avg(ratio order by ratio) filter (years_back < history_years and not is_excluded) as mean_ratio,
        count(ratio) filter (years_back < history_years and not is_excluded) as ratios
    from recent
    group by all
)

select
    means.*,
    if(projections.share_trend = 'constant' and given.ratio is null, means.mean_share, means.base_share)
        as share,
    coalesce(given.ratio, if(projections.share_trend = 'ratio', means.mean_ratio, null), 1) as ratio
from means
inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
left join {{ ref('popduck', 'stg_share_ratios') }} as given using (projection, territory_id)
