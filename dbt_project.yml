name: popduck
profile: popduck

model-paths: [models]
macro-paths: [sql/macros]
seed-paths: [seeds]
test-paths: [tests/data_tests]
analysis-paths: []

flags:
  send_anonymous_usage_stats: false

on-run-end:
  - "{{ store_macros(results) }}"

models:
  popduck:
    +materialized: table
    +schema: popduck_work
    marts:
      +schema: main
      +persist_docs: {relation: true, columns: true}
      +contract: {enforced: true}

seeds:
  popduck:
    +schema: popduck_work
    vocabulary:
      +enabled: false  # read by Python, before there is a database
