sources:
  - name: input
    schema: popduck_input
    description: >
      The study named by POPDUCK_STUDY, or the demo. The popduck plugin reads, checks and loads it
      when a build starts. Ages are `age_from` and `age_to`; `file` and `place` say where a row was read.
    tables:
      - name: territories
        description: The territorial tree, at any depth.
      - name: zones
        description: Groupings of territories that may cut across the tree.
      - name: territory_changes
        description: Splits and mergers, first visible on 1 January of the year.
      - name: population
        description: People on 1 January, or on `reference_date` where a count was taken on another day.
      - name: births
        description: Registered live births, by the baby's sex and the mother's age.
      - name: deaths
        description: Registered deaths.
      - name: immigration
        description: Registered arrivals.
      - name: emigration
        description: Registered departures.
      - name: moves
        description: Registered moves between two territories.
      - name: marriages
        description: Registered marriages.
      - name: mortality
        description: Death rates or probabilities of dying.
      - name: fertility
        description: Births per woman per year, by her age.
      - name: assumed_mortality
        description: Future death rates or probabilities of dying.
      - name: assumed_fertility
        description: Future births per woman per year.
      - name: assumed_immigration
        description: Future arrivals.
      - name: assumed_emigration
        description: Future departures, as counts, rates or probabilities.
      - name: assumed_transitions
        description: Future changes of subgroup, such as naturalisation.
      - name: assumed_levels
        description: Headline figures that the age patterns in force are bent to meet.
      - name: published_population
        description: Other people's projections, to control to or compare with.
      - name: published_components
        description: The yearly flows of published projections. For births, `age` is the mother's.
      - name: study
        description: One row with the study's own settings; `settings` has them as JSON, projections and scenarios aside.
      - name: projections
        description: One row per projection, with its preset and defaults filled in.
      - name: scenarios
        description: One row per projection, scenario and component, with the hypothesis in force.
      - name: share_ratios
        description: The user's own yearly ratios for the shares method.
      - name: notes
        description: What the readers assumed, filled in or found suspicious.
      - name: files
        description: Every data file read, with its hash.
