"""Reads the files that statistical offices publish.

    formats/ ─▶ layout/ ─▶ roles ─▶ columns/ ─▶ tidy ─▶ settling
    bytes to    cells to   what each  labels to   one     totals, unknown
    cells       fields     field is   values      table   ages and blanks

`labels/` reads single cells, with the words in `vocabulary`.
"""
