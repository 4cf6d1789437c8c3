"""The Coale-Demeny West tables that ship with popduck."""

import polars as pl
import pytest
from pytest import approx

import popduck
from popduck.demography import life_table
from popduck.inputs.shipped import DEMO_STUDY, PROJECT_DIR
from popduck.inputs.west import SEED
from stable.networks import PARISH, network, study
from studies import copy_study, prepare, rows


def test_each_table_has_the_life_expectancy_of_its_level():
    tables = pl.read_csv(PROJECT_DIR / SEED).partition_by("sex", "level", as_dict=True)
    found = [life_table(own["mx"], ages=own["age"], sex=sex).ex[0] for (sex, _), own in tables.items()]
    assert len(found) == 50 and found == approx([level for _, level in tables], abs=0.25)


def test_a_network_needs_no_tables_and_names_its_family(built):
    west = built("west", lambda folder: study(folder, fictional=False))
    tables = "populations structures single_ages life_tables levels growth_rates reproduction series"
    for table in tables.split():
        assert rows(west, f"select distinct family from stable_{table}") == [("west",)]
    assert rows(west, "select file from data_quality where kind = 'shipped_family'") == [(SEED,)]
    sizes = [size for (size,) in rows(west, "select populations from stable_series order by series")]
    assert sizes == approx([146, 87, 86, 78], rel=0.06)  # Sáez's, on Ledermann's model
    page = (PROJECT_DIR / "docs/stable-populations.md").read_text("utf-8")
    assert "| West, as shipped | {} | {} | {} | {} |".format(*sizes) in page


@pytest.mark.parametrize(
    ("settings", "families"), [("", {"fictional"}), ('family = ["west", "fictional"]', {"west", "fictional"})]
)
def test_it_joins_the_studys_families_only_by_name(tmp_path, settings, families):
    assert set(network(study(tmp_path, settings))[1]["family"]) == families


def test_the_studys_own_west_or_death_rates_come_first(tmp_path):
    own = pl.read_csv(PARISH / "data/model_life_tables.csv").with_columns(family=pl.lit("west"))
    folder = study(tmp_path / "own", 'family = "west"', fictional=False, model_life_tables=own)
    assert prepare(folder)["model_life_tables"].height == own.height
    demo = copy_study(DEMO_STUDY, tmp_path / "demo", "[stable_populations]")
    assert "shipped_family" not in popduck.check(demo)["kind"]
