{{ config(materialized='popduck_table') }}

with unmet as (
    select
        'assumption_not_met' as wording,
        projection,
        scenario,
        territory_id,
        year,
        2 + 10 * abs(applied - asked) / greatest(abs(asked), abs(applied), 1) as size,
        json_object('measure', measure, 'asked', round(asked, 2), 'applied', round(applied, 2)) as figures
    from {{ ref('popduck', 'checked_assumptions') }}
    where not is_met
    qualify row_number() over (
            partition by projection, scenario, territory_id
            order by round(size, 6) desc, year asc, measure asc
        ) = 1
),

signs as (
    select * from {{ ref('popduck', 'review_jumps') }}
    union all by name
    select * from {{ ref('popduck', 'review_trends') }}
    union all by name
    select * from {{ ref('popduck', 'review_structures') }}
    union all by name
    select * from unmet
),

has_central as (
    select projection from {{ ref('popduck', 'stg_scenarios') }}
    where scenario in ('medium', 'central')
),

-- A variant is meant to depart from the past, so it is listed only at twice the size.
listed as (
    select
        *,
        split_part(wording, '-', 1) as kind,
        scenario in ('medium', 'central') as is_central,
        json_merge_patch(figures, json_object('wording', 'review-' || wording, 'year', year))::varchar
            as phrase
    from signs
    window alike as (partition by projection, territory_id, kind)
    qualify is_central or projection not in (select own.projection from has_central as own)
        or size > 2 * coalesce(max(size) filter (is_central) over alike, 1)
)

select
    projection,
    scenario,
    territory_id,
    places.level,
    listed.year::integer as year,
    listed.kind,
    round(listed.size, 2) as size,
    in_english(listed.phrase) as message,
    listed.phrase as figures
from listed
inner join {{ ref('popduck', 'places') }} as places using (territory_id)
order by size desc, projection asc, scenario asc, territory_id asc, listed.kind asc
