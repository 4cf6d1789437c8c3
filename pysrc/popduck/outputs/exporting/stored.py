"""Any table of `main`, as it is stored."""

from collections.abc import Iterator

import polars as pl

from popduck.database.connection import identifier, literal
from popduck.outputs.selection import Selection


def stored_tables(selection: Selection) -> dict[str, str]:
    """The tables and views of `main`, with their comments."""
    query = """
        select table_name, coalesce(table_comment, '') from information_schema.tables
        where table_catalog = current_database() and table_schema = 'main'
    """
    return dict(selection.fetch(query).rows())


def stored_rows(selection: Selection, table: str) -> Iterator[pl.DataFrame]:
    """The selected rows, in batches."""
    # A cursor of its own, since other tables are read while this one is under way.
    with selection.connection.cursor() as cursor:
        path = selection.fetch("select current_setting('search_path')").item()
        cursor.execute(f"set search_path = {literal(path)}")
        relation = cursor.sql(f"from {identifier('main', table)}")
        flat = [
            f"{identifier(name)}::varchar as {identifier(name)}"
            if kind.id in ("list", "array", "struct", "map", "enum", "blob", "uuid", "interval")
            else identifier(name)
            for name, kind in zip(relation.columns, relation.types, strict=True)
        ]
        chosen = relation.filter(selection.where(*relation.columns)).select(", ".join(flat))
        for batch in chosen.to_arrow_reader(500_000):
            yield pl.DataFrame(batch)
