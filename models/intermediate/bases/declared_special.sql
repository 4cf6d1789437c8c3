-- From its first year, a scenario's own series replaces the one for all scenarios.
select
    sources.projection,
    sources.scenario,
    sources.territory_id,
    sources.given_for_id,
    given.kind,
    given.year,
    given.sex,
    given.age_from,
    given.age_to,
    given.population
from {{ ref('popduck', 'stg_plan_sources') }} as sources
inner join {{ ref('popduck', 'stg_special_population') }} as given
    on sources.given_for_id = given.territory_id
        and (given.scenario is null or sources.label = given.scenario)
where sources.input_table = 'special_population' and not given.is_margin
qualify given.scenario is not null or given.year < coalesce(
        min(given.year) filter (given.scenario is not null)
            over (partition by sources.projection, sources.scenario, sources.given_for_id, given.kind),
        9999
    )
