models:
  - name: data_quality
    description: >-
      One row per thing that was filled in, repaired or found suspicious, with its place in the input.
    columns:
      - name: severity
        data_type: varchar
        description: "`suspicious`, `repaired`, `filled` or `info`."
      - name: kind
        data_type: varchar
        description: A short code for what happened, such as `census_break`.
      - name: input_table
        data_type: varchar
        description: The input table concerned, if one is.
      - name: file
        data_type: varchar
        description: The data file, relative to the study's folder.
      - name: place
        data_type: varchar
        description: Where in the file.
      - name: projection
        data_type: varchar
        description: The projection concerned, if one is.
      - name: territory_id
        data_type: varchar
        description: The territory concerned, if one is.
      - name: year
        data_type: integer
        description: The year concerned, if one is.
      - name: message
        data_type: varchar
        description: What was found and what was done about it.
      - name: scenario
        data_type: varchar
        description: The scenario concerned, if only one is.
      - name: figures
        data_type: varchar
        description: The figures in the message, by name, as JSON. Its `wording` names the sentence.
