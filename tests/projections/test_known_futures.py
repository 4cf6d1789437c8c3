"""Simulated studies of homes, what-ifs and the user's own assumptions, each with a check of its own."""

import pytest

from shared_data import fault
from studies import one


@pytest.mark.parametrize(
    "name", ["homes-under-control", "what-if-dropped-on-auto", "deaths-by-age", "exodus-under-control"]
)
def test_the_check_passes(built, name):
    study, check = fault(f"0.2.0/studies/{name}")
    assert one(built(name, study), check) is True
