with runs as (
    select * from {{ ref('popduck', 'estimate_runs') }}
),

parts as (
    select
        runs.estimate,
        links.ancestor_id as territory_id,
        runs.reference_date,
        runs.sex,
        sum(runs.population) as population
    from runs
    inner join {{ ref('popduck', 'estimate_territories') }} as links
        on runs.estimate = links.estimate and runs.territory_id = links.territory_id and links.is_covered
    group by all
)

select
    runs.estimate,
    runs.territory_id,
    runs.reference_date,
    runs.sex
from runs
left join parts using (estimate, territory_id, reference_date, sex)
left join runs as opening
    on runs.estimate = opening.estimate and runs.territory_id = opening.territory_id
        and runs.start_date = opening.reference_date and runs.sex = opening.sex
where not coalesce(
        list_min(runs.ages) >= 0 and list_count(runs.ages) = 101 and isfinite(runs.population)
        and abs(runs.population - parts.population) < 1e-4
        and abs(coalesce(runs.population_start - opening.population, 0)) < 1e-4
        and coalesce(least(runs.births, runs.deaths, runs.immigrants, runs.emigrants), 0) >= -1e-9,
        false
    )
