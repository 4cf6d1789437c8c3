with labels as (
    select distinct
        projection,
        age_starts,
        kinds
    from {{ ref('popduck', 'counted_headship') }}
),

-- The cells run through the age groups for each kind, and last for households of no known kind.
cells as (
    select
        *,
        greatest(len(age_starts), 1) as age_groups,
        unnest(range(len(cells))) as cell,
        unnest(cells) as households
    from {{ ref('popduck', 'household_runs') }}
    left join labels using (projection)
),

named as (
    select
        *,
        age_starts[cell % age_groups + 1] as age_from,
        age_starts[cell % age_groups + 2] - 1 as age_to,
        kinds[cell // age_groups + 1] as kind
    from cells
)

select
    projection,
    scenario,
    territory_id,
    level,
    year,
    {{ age_label('age_from', 'age_to') }} as age,
    kind,
    households,
    projection || '/' || scenario as series_key
from named
where households > 0 or kind is not null or coalesce(len(kinds), 0) = 0
