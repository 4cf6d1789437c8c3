select
    lineage.ancestor_id as territory_id,
    places.level,
    count(typology.growth_class)::int as classified,
    count(typology.left_out_because)::int as left_out,
    count(*) filter (typology.second_period = 'growth')::int as growth,
    count(*) filter (typology.second_period = 'regression')::int as regression,
    count(*) filter (typology.second_period = 'stability')::int as stability,
    count(*) filter (typology.growth_class = 'trend_to_growth')::int as trend_to_growth,
    count(*) filter (typology.growth_class = 'trend_to_growth' and typology.trend_sign = '+')::int
        as trend_to_growth_plus,
    count(*) filter (typology.growth_class = 'trend_to_growth' and typology.trend_sign = '-')::int
        as trend_to_growth_minus,
    count(*) filter (typology.growth_class = 'trend_to_regression')::int as trend_to_regression,
    count(*) filter (typology.growth_class = 'trend_to_regression' and typology.trend_sign = '+')::int
        as trend_to_regression_plus,
    count(*) filter (typology.growth_class = 'trend_to_regression' and typology.trend_sign = '-')::int
        as trend_to_regression_minus,
    count(*) filter (typology.growth_class = 'change_to_growth')::int as change_to_growth,
    count(*) filter (typology.growth_class = 'change_to_regression')::int as change_to_regression
from {{ ref('popduck', 'growth_typology') }} as typology
inner join {{ ref('popduck', 'lineage') }} as lineage
    on typology.territory_id = lineage.territory_id and lineage.depth > 0
inner join {{ ref('popduck', 'places') }} as places on lineage.ancestor_id = places.territory_id
group by lineage.ancestor_id, places.level
order by lineage.ancestor_id
