with dated as (
    select * from {{ ref('popduck', 'stg_population') }}
    where reference_date is not null and not is_margin
),

reports as (
    select distinct
        source,
        reference_date,
        territory_id,
        year(reference_date) as year
    from dated
),

-- A territory's own count comes before the sum of its parts.
used as (
    {{ own_or_parts('reports', ['source', 'reference_date']) }}
)

select
    source,
    used.ancestor_id as territory_id,
    dated.territory_id as counted_id,
    reference_date,
    dated.sex,
    dated.age_from,
    dated.age_to,
    dated.subgroup,
    dated.population,
    source = min(source) over (partition by used.ancestor_id, reference_date) as is_default
from dated
inner join used using (source, territory_id, reference_date)
where not used.is_zone
