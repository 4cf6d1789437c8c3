{{ config(description='Estimates must add up over ages and territories, and follow on from date to date.') }}

{% call when_built() %}
with runs as (
    select
        *,
        -- The first date has no flows, unless a census on another day leads to it.
        coalesce(births, 0) as born,
        coalesce(deaths, 0) as died,
        coalesce(immigrants - emigrants, 0) as net_migration
    from {{ ref('popduck', 'estimate_runs') }}
),

children as (
    select
        runs.estimate,
        links.ancestor_id as territory_id,
        runs.reference_date,
        runs.sex,
        sum(runs.born * links.share) as born,
        sum(runs.died * links.share) as died,
        sum(runs.net_migration * links.share) as net_migration,
        [
            {% for position in range(1, 102) %}
                sum(runs.ages[{{ position }}] * links.share),
            {% endfor %}
        ] as ages
    from runs
    inner join {{ ref('popduck', 'estimate_territories') }} as links
        on runs.estimate = links.estimate and runs.territory_id = links.territory_id
    where links.is_covered and links.depth > 0
    group by runs.estimate, links.ancestor_id, runs.reference_date, runs.sex
),

own_faults as (
    select
        runs.estimate,
        runs.territory_id,
        runs.reference_date,
        case
            when not coalesce(
                    list_count(runs.ages) = 101 and list_min(runs.ages) >= 0
                    and abs(list_sum(runs.ages) - runs.population) < 1e-4,
                    false
                ) then 'its ages are missing or negative, or do not make its population'
            when runs.start_date is not null
                and isfinite(runs.births + runs.deaths + runs.immigrants + runs.emigrants) is not true
                then 'a flow is missing'
            when least(runs.births, runs.deaths, runs.immigrants, runs.emigrants) < -1e-9
                then 'a flow is negative'
            -- A territory that has just been formed starts from nobody.
            when dayofyear(runs.start_date) = 1
                and not coalesce(abs(runs.population_start - coalesce(opening.population, 0)) < 1e-4, false)
                then 'it does not start from the population of 1 January'
            when runs.basis = 'postcensal' and abs(runs.census_adjustment) > 1e-4
                then 'it is adjusted to a census that it does not have'
        end as fault
    from runs
    left join runs as opening
        on runs.estimate = opening.estimate and runs.territory_id = opening.territory_id
            and runs.start_date = opening.reference_date and runs.sex = opening.sex
)

select * from own_faults
where fault is not null
union all
select
    estimate,
    territory_id,
    reference_date,
    'it is not the sum of its territories' as fault
from children
left join runs as parents using (estimate, territory_id, reference_date, sex)
where not coalesce(
        greatest(
            list_max([abs(pair[1] - pair[2]) for pair in list_zip(children.ages, parents.ages)]),
            abs(children.born - parents.born),
            abs(children.died - parents.died),
            abs(children.net_migration - parents.net_migration)
        ) < 1e-4,
        false
    )
union all
select
    estimate,
    null as territory_id,
    reference_date,
    'boundary changes do not cancel out' as fault
from runs
where is_member
group by estimate, reference_date, sex
having abs(sum(boundary_change)) > 1e-4
{% endcall %}
