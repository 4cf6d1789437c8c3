select
    people.series,
    people.scenario,
    people.territory_id,
    people.level,
    people.year,
    bands.ages,
    bands.age_from,
    bands.age_to,
    bands.is_compulsory,
    sum(list_sum(list_slice(people.ages, bands.age_from + 1, bands.age_to + 1))) as population,
    people.series || '/' || people.scenario as series_key
from {{ ref('popduck', 'age_structures') }} as people
cross join {{ ref('popduck', 'school_bands') }} as bands
where people.ages is not null
group by
    people.series, people.scenario, people.territory_id, people.level, people.year,
    bands.ages, bands.age_from, bands.age_to, bands.is_compulsory
