"""From the fields of a sheet to the columns of an input table.

Each function returns columns with a value per row of the sheet. A `drop` column marks rows to leave out.
"""
