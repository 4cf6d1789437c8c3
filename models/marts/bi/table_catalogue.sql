{#- A subject, what a study needs to fill its tables, and those tables. #}
{% set subjects = [
    ('Study', 'Every study', [
        ref('popduck', 'study'), ref('popduck', 'series_catalogue'), ref('popduck', 'indicator_catalogue'),
    ]),
    ('Study', 'Anything that was filled in, repaired or found suspicious', [
        ref('popduck', 'data_quality'),
    ]),
    ('Places', 'The input `territories`', [
        ref('popduck', 'territories'), ref('popduck', 'territory_ancestors'),
    ]),
    ('Places', 'The input `boundaries`', [
        ref('popduck', 'territory_boundaries'),
    ]),
    ('Population', 'The input `population`', [
        ref('popduck', 'population_facts'), ref('popduck', 'observed_population'),
        ref('popduck', 'observed_components'), ref('popduck', 'indicators'),
        ref('popduck', 'indicator_values'),
    ]),
    ('Population', 'A population by age', [
        ref('popduck', 'pyramids'), ref('popduck', 'school_age_population'),
    ]),
    ('Population', 'Births, deaths or migration', [
        ref('popduck', 'observed_flows'),
    ]),
    ('Population', 'The input `moves`', [
        ref('popduck', 'observed_moves'),
    ]),
    ('Projections', '`internal_migration`, and over 500 territories `keep_rates`', [
        ref('popduck', 'projected_moves'),
    ]),
    ('Projections', 'A projection', [
        ref('popduck', 'projections'), ref('popduck', 'projected_totals'),
        ref('popduck', 'projected_components'), ref('popduck', 'rounded_totals'),
    ]),
    ('Projections', 'A projection by sex and age', [
        ref('popduck', 'projected_population'), ref('popduck', 'projected_deaths'), ref('popduck', 'projected_rates'),
        ref('popduck', 'projected_migration'), ref('popduck', 'assumption_sources'), ref('popduck', 'assumption_checks'),
    ]),
    ('Projections', 'A population with subgroups', [
        ref('popduck', 'projected_subgroup_components'), ref('popduck', 'subgroup_fertility'),
    ]),
    ('Projections', '`by_age` under [whole_persons]', [
        ref('popduck', 'rounded_population'),
    ]),
    ('Review', 'A projection that departs from its past', [
        ref('popduck', 'review_findings'),
    ]),
    ('Review', 'An edition, from `popduck freeze`', [
        ref('popduck', 'editions'), ref('popduck', 'revisions'),
    ]),
    ('Published', 'The input of the same name', [
        ref('popduck', 'published_population'), ref('popduck', 'published_components'),
    ]),
    ('Accuracy', 'A projection', [
        ref('popduck', 'projection_intervals'), ref('popduck', 'projection_age_intervals'),
    ]),
    ('Accuracy', 'A projection of years that have been observed', [
        ref('popduck', 'projection_errors'), ref('popduck', 'projection_error_summary'),
    ]),
    ('Accuracy', 'The method `auto`', [
        ref('popduck', 'auto_choices'),
    ]),
    ('Accuracy', 'A projection with `trajectories`', [
        ref('popduck', 'projected_trajectories'), ref('popduck', 'projection_quantiles'),
        ref('popduck', 'trajectory_values'),
    ]),
    ('Planning', 'The input `derived_rates`', [
        ref('popduck', 'derived_projections'),
    ]),
    ('Planning', 'Households, dwellings or developments', [
        ref('popduck', 'projected_dwellings'),
    ]),
    ('Planning', 'The input `households`, or their rates', [
        ref('popduck', 'projected_households'),
    ]),
    ('Planning', 'The inputs `schools` and `school_rolls`', [
        ref('popduck', 'school_places'), ref('popduck', 'projected_rolls'),
    ]),
    ('Planning', 'The input `enrolment`', [
        ref('popduck', 'enrolment_checks'),
    ]),
    ('Planning', 'A projection by age of years that have been observed', [
        ref('popduck', 'school_scenarios'),
    ]),
    ('Regional methods', 'The preset `idescat`', [
        ref('popduck', 'idescat_expected_births'), ref('popduck', 'idescat_fertility_differentials'),
        ref('popduck', 'parent_migration_shares'),
    ]),
    ('Regional methods', 'The method `shares`', [
        ref('popduck', 'share_assumptions'), ref('popduck', 'share_history'),
        ref('popduck', 'share_ranges'),
    ]),
    ('Regional methods', 'The preset `ieex`', [
        ref('popduck', 'ieex_mean_rates'),
    ]),
    ('Regional methods', 'The input `linked_population`', [
        ref('popduck', 'present_population'),
    ]),
    ('Regional methods', 'The input `population`', [
        ref('popduck', 'growth_typology'), ref('popduck', 'growth_typology_counts'),
    ]),
    ('Regional methods', 'An estimate under [estimates]', [
        ref('popduck', 'estimated_population'), ref('popduck', 'estimated_components'),
    ]),
    ('Life tables', 'Death rates by age', [
        ref('popduck', 'life_tables'), ref('popduck', 'abridged_life_tables'),
    ]),
    ('Life tables', 'Birth and death rates by age', [
        ref('popduck', 'stable_equivalents'), ref('popduck', 'stable_equivalent_population'),
    ]),
    ('Stable populations', 'The section [stable_populations]', [
        ref('popduck', 'stable_growth_rates'), ref('popduck', 'stable_levels'),
        ref('popduck', 'stable_life_tables'), ref('popduck', 'stable_populations'),
        ref('popduck', 'stable_reproduction'), ref('popduck', 'stable_series'),
        ref('popduck', 'stable_single_ages'), ref('popduck', 'stable_structures'),
    ]),
] %}

{#- These views would add up every row before giving one, so the rows that they add up are looked for. #}
{% set with_ages = ref('popduck', 'age_structures') ~ ' where ages is not null' %}
{% set with_people = ref('popduck', 'series_catalogue') ~ ' where first_year is not null' %}
{% set quicker = {
    ref('popduck', 'population_facts') | string: with_people,
    ref('popduck', 'pyramids') | string: with_ages,
    ref('popduck', 'school_age_population') | string: with_ages,
    ref('popduck', 'projected_components') | string: ref('popduck', 'runs') ~ ' where population_end is not null',
    ref('popduck', 'projection_age_intervals') | string: ref('popduck', 'range_widths') ~ " where age_group != 'total'",
} %}

with listed (table_name, subject, needs, has_rows) as (
    values
    {%- for subject, needs, relations in subjects %}
        {%- for relation in relations %}
            (
                {{ quoted(relation.identifier) }}, {{ quoted(subject) }}, {{ quoted(needs) }},
                exists (select 1 from {{ quicker.get(relation | string, relation) }})
            ),
        {%- endfor %}
    {%- endfor %}
    ({{ quoted(this.identifier) }}, 'Study', 'Every study', true)
),

comments as (
    select
        table_name,
        rtrim(table_comment, chr(10)) as table_comment  -- dbt's own views keep a last line break
    from information_schema.tables
    where table_catalog = current_database() and table_schema = {{ quoted(this.schema) }}
)

select
    table_name,
    listed.subject,
    listed.has_rows,
    listed.needs,
    if(table_name = {{ quoted(this.identifier) }}, 'This list.', comments.table_comment) as description
from listed
left join comments using (table_name)
order by listed.subject, table_name
