with members as (
    select
        members.*,
        projections.base_year as year,
        projections.projects != 'shares' as has_ages,
        members.population < projections.small_population as is_small
    from {{ ref('popduck', 'projection_territories') }} as members
    inner join {{ ref('popduck', 'stg_projections') }} as projections using (projection)
),

sums as (
    select
        projection,
        scenario,
        territory_id,
        sum(unmet_departures) as unmet,
        sum(abs(adjustment)) as adjusted,
        arg_max(year, abs(adjustment)) as worst_year
    from {{ ref('popduck', 'runs') }}
    where unmet_departures > 0.001 or abs(adjustment) > 0.001
    group by all
)

select
    'departures_capped' as wording,
    projection,
    territory_id,
    json_object('people', max(unmet)) as figures
from sums
semi join members using (projection, territory_id)
where unmet >= 1
group by all
union all by name
select
    'large_adjustment' as wording,
    projection,
    territory_id,
    arg_max(sums.worst_year, (sums.adjusted, sums.scenario)) as year,
    json_object('people', max(sums.adjusted)) as figures
from sums
inner join members using (projection, territory_id)
where sums.adjusted > greatest(0.005 * members.population, 1)
group by all
union all by name
select
    'small_population' as wording,
    projection,
    territory_id,
    year,
    json_object('people', population) as figures
from members
where is_small
union all by name
select
    if(count(*) = 1, 'graduated_base-one', 'graduated_base') as wording,
    'population' as input_table,
    members.projection,
    year,
    json_object('count', count(*)) as figures
from members
inner join {{ ref('popduck', 'observed_figures') }} as base using (territory_id, year)
where base.uses_graduated_ages and members.has_ages
group by all
union all by name
select
    'estimated_sexes' as wording,
    'population' as input_table,
    projection,
    year,
    json_object('count', count(distinct territory_id), 'basis', stocks.sexes_from) as figures
from members
inner join {{ ref('popduck', 'restated_stocks') }} as stocks using (projection, territory_id, year)
where stocks.sexes_from is not null and members.has_ages
group by projection, year, stocks.sexes_from
union all by name
select
    'merged_history' as wording,
    'territory_changes' as input_table,
    projection,
    territory_id,
    json_object('parts', string_agg(distinct part_id, ', ' order by part_id)) as figures
from {{ ref('popduck', 'merged_parts') }}
semi join members using (projection, territory_id)
where part_id != territory_id
group by all
