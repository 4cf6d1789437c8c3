"""Model life tables at any level."""

import numpy as np
import polars as pl
import pytest

from popduck.database.families import single_age_tables
from popduck.demography import life_table, model_rates
from shared_data import shared


def coale_demeny(*layouts):
    files = [shared(f"reference/model_life_tables/coale_demeny_{layout}.parquet") for layout in layouts]
    return pl.concat(pl.read_parquet(file).with_columns(file=pl.lit(file.name)) for file in files)


@pytest.mark.parametrize("layouts", [["abridged"], ["single_age"], ["abridged", "single_age"]])
@pytest.mark.parametrize("family", ["north", "south", "east", "west"])
def test_any_level_is_met_exactly(family, layouts):
    wanted = np.array([12, 18.5, 20, 33.3, 86, 91.2, 100])
    rates = model_rates(single_age_tables(coale_demeny(*layouts), family, "male"), wanted, "male")
    assert rates.shape == (7, 101)
    assert life_table(rates, sex="male").ex[:, 0] == pytest.approx(wanted, abs=1e-8)


def test_a_published_level_gives_the_published_rates():
    tables = coale_demeny("abridged", "single_age")
    published = tables.filter(family="west", sex="female", level=85.0, file="coale_demeny_single_age.parquet")
    rates = model_rates(single_age_tables(tables, "west", "female"), 85.0, "female")
    assert rates[:100] == pytest.approx(published["mx"].to_numpy()[:100], rel=0.01)


def test_a_lone_table_is_scaled():
    table = 0.0005 * np.exp(0.07 * np.arange(101))
    rates = model_rates(table[None], [50, 80])
    assert life_table(rates).ex[:, 0] == pytest.approx([50, 80])
    assert np.ptp(rates / table, axis=-1) == pytest.approx(0, abs=1e-12)


def test_a_level_out_of_reach_is_refused():
    with pytest.raises(ValueError, match="life expectancy of 5000"):
        model_rates(0.0005 * np.exp(0.07 * np.arange(101))[None], 5000)
