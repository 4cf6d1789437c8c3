{{ life_table_rows(width=5) }}
