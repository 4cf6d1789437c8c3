seeds:
  - name: indicator_catalogue
    description: One row per column of `indicators`, with its formula.
    config:
      persist_docs: {relation: true, columns: true}
    data_tests:
      - has_key: {arguments: {columns: [indicator]}}
    columns:
      - name: indicator
        description: The column of `indicators`.
      - name: name
        description: Its name in words.
      - name: formula
        description: How it is worked out. A range such as 0-15 stands for the people of those ages.
      - name: unit
        description: What it is measured in.
      - name: source
        description: The office whose definition it follows; null for a plain count.
