with missed as (
    select
        *,
        count(distinct territory_id) over (partition by projection, scenario, measure) as places
    from {{ ref('popduck', 'checked_assumptions') }}
    where not is_met
    qualify row_number() over (
            partition by projection, scenario, measure
            order by round(abs(applied - asked), 4) desc, territory_id asc, year asc
        ) = 1
),

last_years as (
    select
        projection,
        scenario,
        area_id,
        max(year) as year
    from {{ ref('popduck', 'control_counts') }}
    where measure = 'population'
    group by all
)

select
    if(measure = 'housed', 'housing_not_met', 'assumption_not_met') as wording,
    projection,
    scenario,
    territory_id,
    year,
    json_object('measure', measure, 'asked', asked, 'applied', round(applied, 2) + 0, 'places', places)
        as figures
from missed
union all by name
select
    'control_ends' as wording,
    'published_population' as input_table,
    projection,
    min(last_years.year) as year
from last_years
inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
where last_years.year < projections.horizon
group by all
union all by name
select
    'native_babies' as wording,
    projection,
    json_object('subgroup', native_subgroup) as figures
from {{ ref('popduck', 'settled_choices') }}
where native_subgroup is not null
union all by name
select
    'edition_not_compared' as wording,
    json_object('edition', edition, 'names', list(distinct own_scenario order by own_scenario)) as figures
from (
    select distinct
        series as edition,
        scenario as own_scenario
    from {{ ref('popduck', 'edition_figures') }}
) as frozen
anti join {{ ref('popduck', 'edition_pairs') }} using (edition, own_scenario)
group by edition
