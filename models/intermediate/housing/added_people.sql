{{ config(materialized='popduck_table') }}

-- An ancestor's homes and migrants are shared out by population.
with sources as (
    select
        sources.*,
        coalesce(members.population / nullif(sum(members.population) over given, 0), 1 / count(*) over given)
            as share
    from {{ ref('popduck', 'stg_plan_sources') }} as sources
    inner join {{ ref('popduck', 'projection_territories') }} as members using (projection, territory_id)
    window given as (
        partition by sources.projection, sources.scenario, sources.input_table, sources.given_for_id
    )
),

projects as (
    select
        sources.projection,
        sources.scenario,
        sources.territory_id,
        unnest(range(own.year, own.year + coalesce(own.delay, 0) + 1))::integer as year,
        own.dwellings * coalesce(own.probability, 1) * sources.share / (coalesce(own.delay, 0) + 1)
            as dwellings,
        own.persons_per_dwelling,
        own.occupancy,
        own.probability,
        own.age_from,
        own.age_to,
        -- Rows with one name are built together, or not at all.
        concat_ws(' ', own.territory_id, coalesce(own.name, concat_ws(' ', own.year, own.dwellings))) as name
    from sources
    inner join {{ ref('popduck', 'stg_developments') }} as own
        on sources.given_for_id = own.territory_id and (own.scenario is null or sources.label = own.scenario)
    where sources.input_table = 'developments'
    union all by name
    select
        projection,
        scenario,
        territory_id,
        year,
        extra_homes as dwellings,
        persons_per_dwelling
    from {{ ref('popduck', 'stg_what_ifs') }}
),

-- Local people per dwelling already allow for empty homes, so a stated occupancy goes with household size.
-- A home with no children holds only the adults of a usual one.
peopled as (
    select
        projects.*,
        coalesce(if(projects.occupancy is null, null, sizes.household_size), sizes.usual_size, 0)
        * if(projects.age_from >= 18, coalesce(sizes.adult_share, 1), 1) as local_size,
        projects.dwellings * coalesce(projects.occupancy, 1)
        * coalesce(projects.persons_per_dwelling, local_size) as people
    from projects
    inner join {{ ref('popduck', 'household_sizes') }} as sizes using (projection, scenario, territory_id)
    where projects.dwellings != 0
),

housed as (
    select
        projection,
        scenario,
        territory_id,
        'housing' as scope,
        year,
        age_from,
        age_to,
        peopled.dwellings < 0 as is_loss,
        sum(peopled.dwellings) as dwellings,
        sum(peopled.people) as people,
        min(local_size) filter (persons_per_dwelling is null) as assumed_size,
        list({ 'name': name, 'probability': probability, 'people': peopled.people })
        filter (probability < 1) as doubtful
    from peopled
    group by all
),

migrants as (
    select
        sources.projection,
        sources.scenario,
        sources.territory_id,
        own.year,
        own.sex,
        own.age_from,
        own.age_to,
        own.migrants * sources.share as people
    from sources
    inner join {{ ref('popduck', 'stg_extra_migration') }} as own
        on sources.given_for_id = own.territory_id and (own.scenario is null or sources.label = own.scenario)
    where sources.input_table = 'extra_migration' and not own.is_margin
    union all by name
    select
        projection,
        scenario,
        territory_id,
        year,
        extra_migrants as people
    from {{ ref('popduck', 'stg_what_ifs') }}
),

moved as (
    select
        projection,
        scenario,
        territory_id,
        'extra' as scope,
        year,
        sex,
        age_from,
        age_to,
        sum(people) as people
    from migrants
    where people != 0
    group by all
),

added as (
    select * from housed
    union all by name
    select * from moved
)

select added.* from added
inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
where added.year between projections.base_year and projections.horizon - 1
