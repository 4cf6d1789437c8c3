-- A table by nationality may stand beside the one by age, in which case it gives only the share.
with shares as (
    select
        population.source,
        population.territory_id,
        population.year,
        sum(population.population) filter (list_contains(study.foreign_subgroups, population.subgroup))
        / nullif(sum(population.population), 0) as share
    from {{ ref('popduck', 'stg_population') }} as population
    cross join {{ ref('popduck', 'stg_study') }} as study
    where population.is_january_count and population.subgroup is not null
    group by all
),

own as (
    select
        source,
        territory_id,
        year,
        sum(stocks.population) * any_value(shares.share) as foreigners
    from {{ ref('popduck', 'stocks') }} as stocks
    inner join shares using (source, territory_id, year)
    group by all
    having foreigners is not null
),

summed as (
    select
        contributors.source,
        contributors.ancestor_id as territory_id,
        contributors.year,
        sum(own.foreigners * contributors.share) as foreigners
    from {{ ref('popduck', 'contributors') }} as contributors
    left join own using (source, territory_id, year)
    where contributors.measure = 'population'
    group by all
    having bool_and(own.foreigners is not null)
)

select
    source,
    territory_id,
    year,
    coalesce(own.foreigners, summed.foreigners) as foreigners
from own
full join summed using (source, territory_id, year)
