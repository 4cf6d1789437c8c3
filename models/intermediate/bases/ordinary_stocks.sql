with held as (
    select * from {{ ref('popduck', 'special_stocks') }}
    where scenario is null
),

stocks as not materialized (
    select * exclude (source, is_default, age_starts) from {{ ref('popduck', 'projection_stocks') }}
),

parts as (
    select
        stocks.*,
        held.shares,
        coalesce(list_dot_product(stocks.ages, held.shares), stocks.population * held.share_of_total)
            as special
    from stocks
    inner join held
        on stocks.projection = held.projection and stocks.territory_id = held.territory_id
            and stocks.year = held.year and coalesce(stocks.sex, 'male') = held.sex
)

select
    stocks.*,
    0::double as special
from stocks
anti join held using (projection, territory_id, year)
union all by name
select
    * exclude (shares) replace (
        greatest(population - special, 0) as population,
        if(ages is null, null, [age[1] * (1 - age[2]) for age in list_zip(ages, shares)]) as ages
    )
from parts
