"""Small fictional files, read as a user would read them."""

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
