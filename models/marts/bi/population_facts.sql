{{ config(materialized='popduck_view') }}

-- DuckDB 1.1 reads this as a view, and has no if().
with lineage as (
    select * from {{ ref('popduck', 'lineage') }}
    where not is_zone
),

places as (
    select * from {{ ref('popduck', 'places') }}
    where not is_zone
),

catalogue as (
    select * from {{ ref('popduck', 'series_catalogue') }}
),

totals as not materialized (
    select
        series,
        scenario,
        territory_id,
        year,
        population,
        men,
        women
    from {{ ref('popduck', 'indicators') }}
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

-- The oldest group is 95+, so that every label has two digits and sorts as text.
age_groups as (
    select
        series,
        scenario,
        territory_id,
        year,
        sex,
        least(age_from, 95) as age_from,
        max(age_to) filter (age_from < 95) as age_to,
        sum(population) as population
    from {{ ref('popduck', 'pyramids') }}
    group by series, scenario, territory_id, year, sex, least(age_from, 95)
),

with_ages as (
    select * from {{ ref('popduck', 'age_structures') }}
    where ages is not null
),

without_ages as (
    select
        totals.series,
        totals.scenario,
        totals.territory_id,
        totals.year,
        sexes.sex,
        case sexes.sex when 'male' then totals.men when 'female' then totals.women else totals.population end
            as population
    from totals
    anti join with_ages using (series, scenario, territory_id, year)
    cross join (values ('male'), ('female'), (null)) as sexes (sex)
    where (sexes.sex is null) = (totals.men + totals.women is null)
),

cells as (
    select * from age_groups
    union all by name
    select * from without_ages
),

ancestors as (
    select
        lineage.territory_id,
        list(places.name order by lineage.depth desc) as line_names
    from lineage
    inner join places on lineage.ancestor_id = places.territory_id
    group by lineage.territory_id
),

headline as (
    select * from catalogue
    where kind != 'observed'
    order by preference, scenario not in ('medium', 'central'), scenario
    limit 1
)

select
    cells.series || '/' || cells.scenario as series_key,
    cells.series,
    cells.scenario,
    catalogue.kind,
    case
        when catalogue.kind = 'observed' then coalesce(cells.year < headline.first_year, true)
        else catalogue.series_key = headline.series_key
    end as is_headline,
    cells.territory_id,
    places.name,
    places.level,
    places.parent_id,
    ancestors.line_names[-2] as parent_name,
    ancestors.line_names[1] as tier_1_name,
    coalesce(ancestors.line_names[2], places.name) as tier_2_name,
    coalesce(ancestors.line_names[3], places.name) as tier_3_name,
    coalesce(ancestors.line_names[4], places.name) as tier_4_name,
    cells.year,
    coalesce(
        counts.counted_on + to_years(cells.year - counts.year),
        (cells.year || '-' || study.reference_day)::date
    )::date as reference_date,
    cells.sex,
    lpad(cells.age_from::varchar, 2, '0') || coalesce('-' || lpad(cells.age_to::varchar, 2, '0'), '+')
        as age_group,
    cells.age_from,
    case
        when cells.age_from < 15 then '00-14'
        when cells.age_from < 65 then '15-64'
        when cells.age_from >= 65 then '65+'
    end as broad_age_group,
    cells.population
from cells
anti join covered using (series, scenario, territory_id, year)
inner join places on cells.territory_id = places.territory_id
inner join ancestors on cells.territory_id = ancestors.territory_id
inner join catalogue on cells.series = catalogue.series and cells.scenario = catalogue.scenario
cross join {{ ref('popduck', 'stg_study') }} as study
left join headline on true
left join {{ ref('popduck', 'stg_projections') }} as projections on cells.series = projections.projection
left join {{ ref('popduck', 'observed_figures') }} as counts
    on cells.territory_id = counts.territory_id
        and case when catalogue.kind = 'observed' then cells.year else projections.base_year end = counts.year
-- A partial parent is more than the study's area, so it never stands in for a year that its territories lack.
where not places.partial or not exists (
        select 1 from covered as ever
        where ever.series = cells.series and ever.territory_id = cells.territory_id
    )
