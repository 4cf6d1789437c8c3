{{ config(materialized='popduck_table') }}

with given as (
    select * replace (coalesce(heaped_ages, ages) as ages) from {{ ref('popduck', 'stocks') }}
    where is_default
),

cells as (
    select
        *,
        age_summary(ages) as summary
    from given
),

stocks as (
    select
        source,
        territory_id,
        year,
        min(counted_on) as counted_on,
        {{ year_gone('min(counted_on)') }} as year_gone,
        {{ stock_figures() }},
        nullif(median_age(sum_by_age(list(ages order by sex, subgroup) filter (ages is not null))), 'nan')
            as median_age,
        bool_or(not list_has_all(age_starts, range(86)::integer[])) as uses_graduated_ages
    from cells
    group by source, territory_id, year
),

schedules as (
    select * from {{ ref('popduck', 'schedules') }}
    where subgroup is null
),

-- A source's own figure for 1 July is its mid-year population (IGE), whether counted or estimated.
julys as (
    select
        source,
        territory_id,
        year(reference_date)::integer as year,
        sum(population) as population
    from {{ ref('popduck', 'dated_counts') }}
    where strftime(reference_date, '%m-%d') in ('06-30', '07-01')
    group by source, territory_id, reference_date
    having bool_and(population is not null)
    qualify
        reference_date = max(reference_date) over (partition by source, territory_id, year(reference_date))
    union all
    select
        estimate as source,
        territory_id,
        year(reference_date)::integer as year,
        sum(population) as population
    from {{ ref('popduck', 'estimate_runs') }}
    where is_current and month(reference_date) = 7
    group by all
),

rates as (
    {{ rate_figures('schedules', ['territory_id']) }}
)

select
    territory_id,
    places.level,
    year,
    stocks.* exclude (source, territory_id, year, year_gone),
    foreigners.foreigners,
    balances.births,
    balances.deaths,
    balances.marriages,
    balances.net_migration,
    balances.population_end,
    balances.growth,
    coalesce(balances.population_at_risk, interpolated.january) as population_at_risk,
    coalesce(
        julys.population,
        if(stocks.year_gone between 0.45 and 0.55, balances.population_at_risk, null),
        balances.population_at_risk + balances.growth * (0.5 - coalesce(stocks.year_gone, study.year_gone)),
        interpolated.mid_year
    ) as mid_year,
    rates.* exclude (territory_id, year)
from {{ ref('popduck', 'yearly_balances') }} as balances
left join stocks using (territory_id, year)
left join {{ ref('popduck', 'foreigners') }} as foreigners using (source, territory_id, year)
left join julys using (source, territory_id, year)
left join {{ ref('popduck', 'interpolated_totals') }} as interpolated using (territory_id, year)
full join rates using (territory_id, year)
inner join {{ ref('popduck', 'places') }} as places using (territory_id)
cross join {{ ref('popduck', 'stg_study') }} as study
order by territory_id, year
