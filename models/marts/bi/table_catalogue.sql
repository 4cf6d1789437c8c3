{% set subjects = [
    ('Study', 'Every study', ['study', 'series_catalogue', 'indicator_catalogue']),
    ('Study', 'Anything that was filled in, repaired or found suspicious', ['data_quality']),
    ('Places', 'The input `territories`', ['territories', 'territory_ancestors']),
    ('Places', 'The input `boundaries`', ['territory_boundaries']),
    ('Population', 'The input `population`', [
        'population_facts', 'observed_population', 'observed_components', 'indicators', 'indicator_values']),
    ('Population', 'A population by age', ['pyramids', 'school_age_population']),
    ('Population', 'Births, deaths or migration', ['observed_flows']),
    ('Projections', 'A projection', ['projections', 'projected_totals', 'projected_components', 'rounded_totals']),
    ('Projections', 'A projection by sex and age', [
        'projected_population', 'projected_rates', 'projected_migration', 'assumption_sources']),
    ('Projections', 'A population with subgroups', ['projected_subgroup_components', 'subgroup_fertility']),
    ('Projections', '`by_age` under [whole_persons]', ['rounded_population']),
    ('Published', 'The input of the same name', ['published_population', 'published_components']),
    ('Accuracy', 'A projection', ['projection_intervals', 'projection_age_intervals']),
    ('Accuracy', 'A projection of years that have been observed', ['projection_errors', 'projection_error_summary']),
    ('Accuracy', 'The method `auto`', ['auto_choices']),
    ('Accuracy', 'A projection with `trajectories`', [
        'projected_trajectories', 'projection_quantiles', 'trajectory_values']),
    ('Planning', 'The input `derived_rates`', ['derived_projections']),
    ('Planning', 'Dwellings, developments or headship rates', ['projected_dwellings']),
    ('Planning', 'The input `enrolment`', ['enrolment_checks']),
    ('Planning', 'A projection by age of years that have been observed', ['school_scenarios']),
    ('Regional methods', 'The preset `idescat`', [
        'idescat_expected_births', 'idescat_fertility_differentials', 'parent_migration_shares']),
    ('Regional methods', 'The method `shares`', ['share_assumptions', 'share_history', 'share_ranges']),
    ('Regional methods', 'The preset `ieex`', ['ieex_mean_rates']),
    ('Regional methods', 'The input `linked_population`', ['present_population']),
    ('Regional methods', 'The input `population`', ['growth_typology', 'growth_typology_counts']),
    ('Regional methods', 'An estimate under [estimates]', ['estimated_population', 'estimated_components']),
    ('Life tables', 'Death rates by age', ['life_tables', 'abridged_life_tables']),
    ('Life tables', 'Birth and death rates by age', ['stable_equivalents', 'stable_equivalent_population']),
    ('Stable populations', 'The section [stable_populations]', [
        'stable_growth_rates', 'stable_levels', 'stable_life_tables', 'stable_populations',
        'stable_reproduction', 'stable_series', 'stable_single_ages', 'stable_structures']),
] %}

{#- These views would add up every row before giving one, so the rows that they add up are looked for. #}
{% set with_ages = ref('popduck', 'age_structures') ~ ' where ages is not null' %}
{% set with_people = ref('popduck', 'series_catalogue') ~ ' where first_year is not null' %}
{% set quicker = {
    'population_facts': with_people,
    'pyramids': with_ages,
    'school_age_population': with_ages,
    'projected_components': ref('popduck', 'runs') ~ ' where population_end is not null',
    'projection_age_intervals': ref('popduck', 'range_widths') ~ " where age_group != 'total'",
} %}

with listed (table_name, subject, needs, has_rows) as (
    values
    {%- for subject, needs, names in subjects %}
        {%- for name in names %}
            {%- set relation = ref('popduck', name) %}
            (
                {{ quoted(relation.identifier) }}, {{ quoted(subject) }}, {{ quoted(needs) }},
                exists(select 1 from {{ quicker.get(name, relation) }})
            ),
        {%- endfor %}
    {%- endfor %}
    ({{ quoted(this.identifier) }}, 'Study', 'Every study', true)
),

comments as (
    select
        table_name,
        table_comment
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
