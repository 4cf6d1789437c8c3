-- Why a macro cannot answer for `wanted`, or null. A code that is retired, or not yet in use, is at fault only
-- when the macro found no figures for it. `of_year` is the year that was asked for, if any.
create or replace macro popduck_work.territory_fault(wanted, of_year, has_figures) as (
    with asked as (
        select
            coalesce(wanted::varchar, '') as code,
            of_year::integer as asked_year,
            has_figures as is_answered
    ),

    compared as (
        select
            known.*,
            '''' || known.territory_id || ''' (' || coalesce(known.name || ', ', '') || known.level || ')' as label,
            lower(strip_accents(trim(asked.code))) as words,
            lower(strip_accents(known.name)) as plain_name,
            case
                when known.territory_id = asked.code then 0
                when words = '' then null
                when plain_name = words or ltrim(lower(known.territory_id), '0') = ltrim(words, '0') then 1
                when contains(plain_name, words) then 2
                when jaro_winkler_similarity(plain_name, words) > 0.85 then 3
                when damerau_levenshtein(lower(known.territory_id), words) = 1 then 4
            end as distance
        from main.territories as known
        cross join asked
        where not asked.is_answered
    ),

    nearest as (
        select string_agg(label, ' or ' order by territory_id) as labels
        from (
            select * from compared
            where distance = (select min(other.distance) from compared as other)
            order by last_year is not null, length(name), territory_id
            limit 5
        )
    ),

    relatives as (
        select
            string_agg(distinct compared.label, ' and ' order by compared.label)
            filter (changes.from_id = asked.code) as successors,
            string_agg(distinct compared.label, ' and ' order by compared.label)
            filter (changes.to_id = asked.code) as predecessors
        from popduck_input.territory_changes as changes
        cross join asked
        inner join compared
            on compared.territory_id = case when changes.from_id = asked.code then changes.to_id else changes.from_id end
        where changes.from_id != changes.to_id
    )

    select
        case
            when asked.is_answered then null
            when own.territory_id is null
                then
                    'No territory has the code ''' || asked.code || '''. '
                    || coalesce('Did you mean ' || nearest.labels || '?', 'Look it up with find_territory.')
            when coalesce(asked.asked_year, 9999) > own.last_year
                then
                    'The code ' || own.label || ' is retired: its last year is ' || own.last_year || '.'
                    || coalesce(' Its territory went to ' || relatives.successors || '.', '')
            when asked.asked_year < own.first_year
                then
                    'The code ' || own.label || ' is not in use until ' || own.first_year || '.'
                    || coalesce(' Its territory came from ' || relatives.predecessors || '.', '')
            when own.last_year is not null
                then
                    'This series has no figures for ' || own.label || ', which is retired after ' || own.last_year || '.'
                    || coalesce(' Its territory went to ' || relatives.successors || '.', '')
        end
    from asked
    cross join nearest
    cross join relatives
    left join compared as own on asked.code = own.territory_id
);
