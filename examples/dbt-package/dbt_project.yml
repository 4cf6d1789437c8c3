name: planning
profile: planning

flags:
  send_anonymous_usage_stats: false
  state_modified_compare_more_unrendered_values: true

models:
  planning:
    +materialized: table

vars:
  popduck_inputs:
    study: "{{ ref('planning', 'study') }}"
    territories: "{{ ref('planning', 'territories') }}"
    population: "{{ ref('planning', 'population') }}"
