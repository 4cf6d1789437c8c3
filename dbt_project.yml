name: popduck
version: 0.3.0
profile: popduck
require-dbt-version: [">=1.11.0", "<2.0.0"]

model-paths: [models]
macro-paths: [sql/macros]
seed-paths: [seeds]
test-paths: [tests/data_tests]
analysis-paths: []

flags:
  send_anonymous_usage_stats: false

query-comment: null

on-run-start:
  - "{{ '' if var('popduck_loaded', false) else popduck.guard_database() }}"
on-run-end:
  - "{{ popduck.store_macros(results) }}"

# `popduck build` sets popduck_loaded, having read, checked and stored the study itself.
models:
  popduck:
    +materialized: popduck_view  # a build runs every table, but makes no view twice
    +schema: popduck_work
    loading:
      +enabled: "{{ not var('popduck_loaded', false) }}"
    staging:
      +pre-hook: "{{ popduck.after_loading() }}"
    marts:
      +schema: popduck  # `main`, unless popduck is a package: see sql/macros/dbt/generate_schema_name.sql
      +persist_docs: {relation: true, columns: true}
      +contract: {enforced: true}

seeds:
  popduck:
    +schema: popduck
    standard:
      +enabled: false  # read by Python
    un_countries:
      +enabled: false  # likewise
    vocabulary:
      +enabled: false  # read by Python, before there is a database
    downloads:
      +enabled: false  # likewise
    model_life_tables:
      +enabled: false  # likewise, and added to the input table of that name

# They test popduck's own SQL, so they are of no use in a user's build.
unit_tests:
  popduck:
    +enabled: "{{ target.profile_name == 'popduck' and not var('popduck_loaded', false) }}"
