"""A bump of young men is an institution, unless it is both huge and new."""

import numpy as np
import pytest

from popduck.demography.special import institutions


@pytest.mark.parametrize(
    ("size", "was_there", "is_held"), [(100, False, True), (20_000, True, True), (20_000, False, False)]
)
def test_a_wave_of_migrants_is_not_held(size, was_there, is_held):
    people = np.full((2, 2, 101), float(size))
    people[0 if was_there else 1 :, 0, 20:30] *= 3
    found = institutions(np.array([2015, 2020]), people, np.full((2, 2, 101), 1e6), np.nan)
    assert found[-1].sum() == pytest.approx(20 * size * is_held)
