{{ config(materialized='popduck_table') }}

{#- A subject, what a study needs to fill its tables, and those tables. #}
{% set subjects = [
    ('Study', 'Every study', ['study', 'series_catalogue', 'indicator_catalogue']),
    ('Study', 'Anything that was filled in, repaired or found suspicious', ['data_quality']),
    ('Places', 'The input `territories`', ['territories', 'territory_ancestors']),
    ('Places', 'The input `boundaries`', ['territory_boundaries']),
    ('Population', 'The input `population`', [
        'population_facts', 'observed_population', 'observed_components', 'indicators', 'indicator_values',
    ]),
    ('Population', 'A population by age', ['pyramids', 'school_age_population']),
    ('Population', 'Births, deaths or migration', ['observed_flows']),
    ('Population', 'The input `moves`', ['observed_moves']),
    ('Projections', '`internal_migration`, and over 500 territories `keep_rates`', ['projected_moves']),
    ('Projections', 'A projection', [
        'projections', 'projected_totals', 'projected_components', 'rounded_totals',
    ]),
    ('Projections', 'A projection by sex and age', [
        'projected_population', 'projected_deaths', 'projected_rates', 'projected_migration',
        'assumption_sources', 'assumption_checks',
    ]),
    ('Projections', 'A population with subgroups', ['projected_subgroup_components', 'subgroup_fertility']),
    ('Projections', '`by_age` under [whole_persons]', ['rounded_population']),
    ('Review', 'A projection that departs from its past', ['review_findings']),
    ('Review', 'An edition, from `popduck freeze`', ['editions', 'revisions']),
    ('Published', 'The input of the same name', ['published_population', 'published_components']),
    ('Accuracy', 'A projection', ['projection_intervals', 'projection_age_intervals']),
    ('Accuracy', 'A projection of years that have been observed', [
        'projection_errors', 'projection_error_summary',
    ]),
    ('Accuracy', 'The method `auto`', ['auto_choices']),
    ('Accuracy', 'A projection with `trajectories`', [
        'projected_trajectories', 'projection_quantiles', 'trajectory_values',
    ]),
    ('Planning', 'The input `derived_rates`', ['derived_projections']),
    ('Planning', 'Households, dwellings or developments', ['projected_dwellings']),
    ('Planning', 'The input `households`, or their rates', ['projected_households']),
    ('Planning', 'The inputs `schools` and `school_rolls`', ['school_places', 'projected_rolls']),
    ('Planning', 'The input `enrolment`', ['enrolment_checks']),
    ('Planning', 'A projection by age of years that have been observed', ['school_scenarios']),
    ('Regional methods', 'The preset `idescat`', [
        'idescat_expected_births', 'idescat_fertility_differentials', 'parent_migration_shares',
    ]),
    ('Regional methods', 'The method `shares`', ['share_assumptions', 'share_history', 'share_ranges']),
    ('Regional methods', 'The preset `ieex`', ['ieex_mean_rates']),
    ('Regional methods', 'The input `linked_population`', ['present_population']),
    ('Regional methods', 'The input `population`', ['growth_typology', 'growth_typology_counts']),
    ('Regional methods', 'An estimate under [estimates]', ['estimated_population', 'estimated_components']),
    ('Life tables', 'Death rates by age', ['life_tables', 'abridged_life_tables']),
    ('Life tables', 'Birth and death rates by age', ['stable_equivalents', 'stable_equivalent_population']),
    ('Stable populations', 'The section [stable_populations]', [
        'stable_growth_rates', 'stable_levels', 'stable_life_tables', 'stable_populations',
        'stable_reproduction', 'stable_series', 'stable_single_ages', 'stable_structures',
    ]),
] %}

{#- These views are slow to plan, or would add up every row before giving one. Their sources are looked at. #}
{% set with_ages = ref('popduck', 'age_structures') ~ ' where ages is not null' %}
{% set quicker = {
    'abridged_life_tables': ref('popduck', 'inherited_rates'),
    'assumption_sources': ref('popduck', 'migration_methods'),
    'indicator_values': ref('popduck', 'all_series'),
    'indicators': ref('popduck', 'all_series'),
    'life_tables': ref('popduck', 'inherited_rates'),
    'observed_population': ref('popduck', 'reports') ~ " where measure = 'population'",
    'population_facts': ref('popduck', 'fact_places'),
    'projected_components': ref('popduck', 'runs') ~ ' where population_end is not null',
    'projection_age_intervals': ref('popduck', 'range_widths') ~ " where age_group != 'total'",
    'pyramids': with_ages,
    'school_age_population': with_ages,
    'stable_equivalent_population': ref('popduck', 'stable_limits') ~ ' where female_shares is not null',
    'stable_equivalents': ref('popduck', 'inherited_rates') ~ ' where fertility_from is not null',
} %}

with listed (table_name, subject, needs, has_rows) as (
    values
    {%- for subject, needs, names in subjects %}
        {%- for name in names %}
            {%- set relation = ref('popduck', name) %}
            (
                {{ quoted(relation.identifier) }}, {{ quoted(subject) }}, {{ quoted(needs) }},
                exists (select 1 from {{ quicker.get(name, relation) }})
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
