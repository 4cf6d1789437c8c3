"""Writes small studies for tests, and asks their databases questions."""

import csv
import shutil

from popduck.database.preparing import checked_tables, read_study


def prepare(study):
    """The tables that the dbt project would start from."""
    return checked_tables(*read_study(study))


def write_study(folder, settings, tables):
    """`tables` maps "name:column,column" to rows. Returns the folder."""
    (folder / "data").mkdir(parents=True, exist_ok=True)
    (folder / "study.toml").write_text(settings, "utf-8")
    for heading, rows in tables.items():
        name, columns = heading.split(":")
        with (folder / "data" / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([columns.split(","), *rows])
    return folder


def copy_study(source, folder, settings=None):
    """A study that can be written to, with the data of `source`, and its settings unless others are given."""
    for file in (source / "data").rglob("*.*"):
        copy = folder / file.relative_to(source)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, copy)
    text = (source / "study.toml").read_text("utf-8") if settings is None else settings
    return write_study(folder, text, {})


def rows(connection, query, *parameters):
    return connection.execute(query, parameters).fetchall()


def one(connection, query, *parameters):
    """The only value, or the only row, of the answer."""
    (row,) = rows(connection, query, *parameters)
    return row[0] if len(row) == 1 else row
