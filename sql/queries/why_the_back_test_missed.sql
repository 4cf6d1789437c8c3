-- Where was the back-test furthest off, and through which component?
select
    territories.name,
    round(errors.percent_error, 1) as percent_error,
    round(errors.births_error) as births,
    round(errors.deaths_error) as deaths,
    round(errors.migration_error) as migration
from projection_errors as errors
inner join territories using (territory_id)
where errors.projection = 'backtest' and errors.year = 2025 and errors.level = 'municipality'
order by abs(errors.percent_error) desc
