"""Simulated studies of homes, what-ifs and the user's own assumptions, each with a check of its own."""

import pytest

import popduck
from shared_data import fault, shared
from studies import one

FAULTS = """homes-under-control what-if-dropped-on-auto deaths-by-age exodus-under-control
    override-under-control same-total-other-ages foreign-born-babies events-after-the-base control-ends-early
    control-open-below control-over-homes variant-births-as-migrants boys-share-over-time
    zone-weights empty-place-homes-needed homes-for-the-old demolition"""


@pytest.mark.parametrize("name", FAULTS.split())
def test_the_check_passes(built, name):
    study, check = fault(f"0.2.0/studies/{name}")
    assert one(built(name, study), check) is True


def test_a_target_for_departures_alone_is_refused_where_only_the_balance_is_known(tmp_path):
    study = shared("faults/0.2.0/studies/arrivals-target-no-departures")
    with pytest.raises(popduck.PopduckError, match="Give immigrants too"):
        popduck.build(study, tmp_path / "refused.duckdb")
