name: planning
profile: planning

flags:
  send_anonymous_usage_stats: false

models:
  planning:
    +materialized: table

vars:
  pupils_per_class: 25  # fictional, like the demo that this project reads
