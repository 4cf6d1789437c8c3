-- For what_if: the people in each new home, and the special population of the base by sex and age.
create or replace temp macro what_if_homes() as table
with held as (
    select
        projection,
        territory_id,
        list(ages order by sex desc) as special
    from popduck_work.special_stocks
    where scenario is null and is_base
    group by all
)

select
    projection,
    sizes.scenario,
    territory_id,
    sizes.usual_size,
    held.special
from popduck_work.household_sizes as sizes
left join held using (projection, territory_id);
