{{ config(materialized='popduck_table') }}

with lineage as (
    select * from {{ ref('popduck', 'lineage') }}
    where not is_zone
),

places as (
    select * from {{ ref('popduck', 'places') }}
    where not is_zone
),

totals as not materialized (
    select * from {{ ref('popduck', 'series_totals') }}
    where population is not null
),

covered as (
    select distinct
        totals.series,
        totals.scenario,
        totals.year,
        lineage.ancestor_id as territory_id
    from totals
    inner join lineage on totals.territory_id = lineage.territory_id
    where lineage.depth > 0
),

-- A partial parent is more than the study's area, so it never stands in for a year that its territories lack.
lowest as (
    select totals.* from totals
    anti join covered using (series, scenario, territory_id, year)
    inner join places using (territory_id)
    where not places.partial or not exists (
            select 1 from covered as ever
            where ever.series = totals.series and ever.territory_id = totals.territory_id
        )
),

headline as (
    select * from {{ ref('popduck', 'all_series') }}
    where kind != 'observed'
    order by preference, scenario not in ('medium', 'central'), scenario
    limit 1
),

dated as (
    select
        lowest.series,
        lowest.scenario,
        lowest.kind,
        lowest.territory_id,
        case
            when lowest.kind = 'observed' then coalesce(lowest.year < headline.first_year, true)
            else lowest.series = headline.series and lowest.scenario = headline.scenario
        end as is_headline,
        list(lowest.year order by lowest.year) as years,
        list(coalesce(
            counts.counted_on + to_years(lowest.year - counts.year),
            (lowest.year || '-' || study.reference_day)::date
        )::date order by lowest.year) as reference_dates
    from lowest
    cross join {{ ref('popduck', 'stg_study') }} as study
    left join headline on true
    left join {{ ref('popduck', 'stg_projections') }} as projections on lowest.series = projections.projection
    left join {{ ref('popduck', 'observed_figures') }} as counts
        on lowest.territory_id = counts.territory_id
            and if(lowest.kind = 'observed', lowest.year, projections.base_year) = counts.year
    group by all
),

ancestors as (
    select
        lineage.territory_id,
        list(places.name order by lineage.depth desc) as line_names
    from lineage
    inner join places on lineage.ancestor_id = places.territory_id
    group by lineage.territory_id
)

select
    dated.*,
    places.name,
    places.level,
    places.parent_id,
    ancestors.line_names[-2] as parent_name,
    ancestors.line_names[1] as tier_1_name,
    coalesce(ancestors.line_names[2], places.name) as tier_2_name,
    coalesce(ancestors.line_names[3], places.name) as tier_3_name,
    coalesce(ancestors.line_names[4], places.name) as tier_4_name
from dated
inner join places using (territory_id)
inner join ancestors using (territory_id)
