"""Small fictional files, read as a user would read them."""

import tomllib

import pytest

import popduck
from popduck.inputs.readers.output import as_csv


def lines(path, table="population", **options):
    """The data lines that `popduck read` would print."""
    return as_csv(popduck.read(path, table, **options)).splitlines()[1:]


def refusal(path, table="population", **options):
    with pytest.raises(popduck.PopduckError) as caught:
        popduck.read(path, table, **options)
    return str(caught.value)


def pinned(path, table="population", **options):
    """The entry of `[files]` that `--explain` ends with."""
    said = []
    popduck.read(path, table, explain=said.append, **options)
    return tomllib.loads("\n".join(said[said.index("") :]))["files"][path.name]


def assert_pinned(path, table="population", study=None, **options):
    entry = pinned(path, table, study=study, **options)
    assert lines(path, table, study=study, **entry) == lines(path, table, study=study, **options), entry
