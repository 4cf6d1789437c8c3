"""Writes small studies for tests, and asks their databases questions."""

import csv


def write_study(folder, settings, tables):
    """`tables` maps "name:column,column" to rows. Returns the folder."""
    (folder / "data").mkdir(parents=True, exist_ok=True)
    (folder / "study.toml").write_text(settings, "utf-8")
    for heading, rows in tables.items():
        name, columns = heading.split(":")
        with (folder / "data" / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([columns.split(","), *rows])
    return folder


def rows(connection, query, *parameters):
    return connection.execute(query, parameters).fetchall()


def one(connection, query, *parameters):
    """The only value, or the only row, of the answer."""
    (row,) = rows(connection, query, *parameters)
    return row[0] if len(row) == 1 else row
