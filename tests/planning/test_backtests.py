"""Schools and households against what was later counted."""

import polars as pl
import pytest

from benchmarks import planning
from popduck.demography.headship import STANDARD
from shared_data import shared


@pytest.mark.slow
def test_new_hampshires_schools_beat_no_change_and_their_ranges_hold(tmp_path):
    shared("studies/new-hampshire")
    errors = planning.school_errors(tmp_path).filter(pl.col("years_ahead") > 1)
    assert errors.height == 8
    assert errors["ratio"].max() <= 0.85
    assert errors["coverage"].is_between(70, 90).all()


@pytest.mark.slow
def test_colorados_households_beat_constant_size_at_ten_years(tmp_path):
    shared("studies/colorado")
    errors = planning.household_errors("colorado", tmp_path).filter(
        pl.col("horizon") - pl.col("base_year") == 10
    )
    assert errors.height == 2
    assert (errors["given"] < 0.6 * errors["constant_size"]).all()


def test_the_standard_headship_is_that_of_its_census():
    shared("studies/south-africa")
    assert planning.standard_headship() == STANDARD
