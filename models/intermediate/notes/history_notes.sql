with origins as (
    select
        to_id as territory_id,
        if(bool_or(transferred is not null), 'split', 'candidates') as variant,
        json_object('origin', min(from_id), 'origins', string_agg(from_id, ', ' order by from_id)) as figures
    from {{ ref('popduck', 'presumed_origins') }}
    group by all
)

select
    if(places.first_year = 9999, 'never_counted', concat_ws('-', 'presumed_new', origins.variant)) as wording,
    'territories' as input_table,
    listed.file,
    listed.place,
    territory_id,
    nullif(places.first_year, 9999) as year,
    origins.figures
from {{ ref('popduck', 'places') }} as places
inner join {{ ref('popduck', 'stg_territories') }} as listed using (territory_id)
left join origins using (territory_id)
where places.is_presumed_new
union all by name
select
    'parent_disagrees' || if(measure = 'population', '', '-events') || if(is_superseded, '-superseded', '')
        as wording,
    measure as input_table,
    file,
    territory_id,
    year,
    json_object('total', total, 'parts', children_total) as figures
from {{ ref('popduck', 'report_sums') }}
where measure not in ('immigration', 'emigration') and abs(total - children_total) > 0.5
union all by name
select
    'few_deaths' as wording,
    'deaths' as input_table,
    territory_id,
    max(year) as year
from {{ ref('popduck', 'schedules') }}
where has_few_deaths
group by territory_id
union all by name
select
    'heaped_ages' as wording,
    'population' as input_table,
    territory_id,
    max(year) as year,
    json_object('whipple', arg_max(whipple, (year, whipple))) as figures
from {{ ref('popduck', 'single_ages') }}
where whipple is not null
group by territory_id
