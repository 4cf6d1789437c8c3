{{ life_table_rows(width=1) }}
