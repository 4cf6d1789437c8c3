with steered as (
    select
        projection,
        scenario,
        territory_id,
        max(year) as last_year,
        bool_or(not is_given) as has_gaps,
        max(base_dwellings) as base_dwellings
    from {{ ref('popduck', 'dwelling_plans') }}
    where steers
    group by all
    having count(*) > 1
),

moves as (
    select
        projection,
        scenario,
        territory_id,
        year,
        sum(housing_migration) as migrants,
        sum(population) as population
    from {{ ref('popduck', 'runs') }}
    semi join steered using (projection, scenario, territory_id)
    group by all
),

notes as (
    select
        'dwellings_interpolated' as wording,
        projection,
        json_object('count', count(distinct territory_id)) as figures
    from steered
    where has_gaps
    group by all
    union all by name
    select
        'dwellings_end' as wording,
        projection,
        territory_id,
        min(steered.last_year) as year
    from steered
    inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
    where steered.last_year < projections.horizon
    group by all
    union all by name
    select
        'no_dwellings' as wording,
        projection,
        scenario,
        json_object('count', count(*), 'example', min(territory_id)) as figures
    from {{ ref('popduck', 'household_sizes') }}
    inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
    anti join steered using (projection, scenario, territory_id)
    where projections.housing_led
    group by all
    union all by name
    select
        if(abs(yearly_change - area_change) > 0.01, 'housing_misleads-crowding', 'housing_misleads-empty')
            as wording,
        projection,
        territory_id,
        json_object(
            'percent', 100 * yearly_change, 'area_percent', 100 * area_change, 'size', people / base_dwellings
        ) as figures
    from {{ ref('popduck', 'household_sizes') }}
    inner join steered using (projection, scenario, territory_id)
    -- Under 1.8 people to a dwelling, or three households to four, many cannot be main homes.
    where coalesce(households / 0.75, people / 1.8) < base_dwellings or wording = 'housing_misleads-crowding'
    qualify row_number() over (partition by projection, territory_id order by wording, figures) = 1
    union all by name
    select
        'housing_out_of_reach' as wording,
        projection,
        territory_id,
        year,
        json_object('migrants', migrants, 'people', population) as figures
    from moves
    where abs(migrants) > greatest(0.1 * population, 10)
    qualify
        row_number() over (partition by projection, territory_id order by abs(migrants) desc, scenario) = 1
    union all by name
    select
        'control_limits_homes-alone' as wording,
        projection,
        territory_id
    from {{ ref('popduck', 'controlled_members') }}
    semi join steered using (projection, territory_id)
    where rest_of_area = 0
)

select
    *,
    'dwellings' as input_table
from notes
