with lineage as (
    select * from {{ ref('popduck', 'lineage') }}
    where not is_zone
),

places as (
    select * from {{ ref('popduck', 'places') }}
    where not is_zone
),

catalogue as (
    select * from {{ ref('popduck', 'all_series') }}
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

-- The oldest group is 95+, so that every label has two digits and sorts as text.
age_groups as not materialized (
    select
        series,
        scenario,
        territory_id,
        year,
        sex,
        {%- for age in range(0, 100, 5) %}
            0
            {%- for each in range(age, age + 5 + (age == 95)) %}
                + coalesce(ages[{{ each + 1 }}], 0)
            {%- endfor %} as from_{{ age }},
        {%- endfor %}
        least((len(ages) - 1) // 5 * 5, 95)::integer as last_group
    from {{ ref('popduck', 'age_structures') }}
    where ages is not null
),

-- Most rows are of projections with no subgroups, and need no adding up.
plain as (
    select projection as series from {{ ref('popduck', 'stg_projections') }}
    where not subgroups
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
    cross join (values ('male'), ('female'), (null)) as sexes (sex)
    where totals.under_5 is null and (sexes.sex is null) = (totals.men + totals.women is null)
),

cells as (
    select * from age_groups
    semi join plain using (series)
    union all by name
    select
        series,
        scenario,
        territory_id,
        year,
        sex,
        last_group,
        sum(columns('^from_'))
    from age_groups
    anti join plain using (series)
    group by series, scenario, territory_id, year, sex, last_group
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
    cells.* exclude (series, scenario, territory_id, year, sex)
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
