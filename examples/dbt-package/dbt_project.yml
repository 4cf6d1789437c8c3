name: planning
profile: planning

flags:
  send_anonymous_usage_stats: false

models:
  planning:
    +materialized: table

vars:
  popduck_study: study.toml
  popduck_inputs:
    territories: "{{ ref('planning', 'territories') }}"
    population: "{{ ref('planning', 'population') }}"
