"""Sáez's network: his conventions, every setting, and the inputs that it refuses."""

from shutil import copytree

import numpy as np
import polars as pl
import pytest

from popduck import PopduckError, check
from popduck.study.stable_populations import StablePopulations
from shared_data import shared
from stable.networks import PARISH, network, study

AGES = [0, 1, *range(5, 90, 5)]


@pytest.fixture(scope="module")
def default():
    return network(PARISH)


def made_up_coefficients(sexes=("male", "female"), per=1, last=85):
    """Not Ledermann's: at Q = 70 they give a plausible table, and they have his model's form."""
    age = np.array([age for age in AGES if age <= last])
    q = np.where(age < 5, 0.22, 1 - np.exp(-0.035 - 0.001 * np.exp(0.085 * age)))
    a1 = 3.5 - 0.039 * age
    a0 = np.log10(q * per) - a1 * np.log10(70)
    excess = {"male": 0.02, "female": -0.02, None: 0.005}
    rows = [
        pl.DataFrame(
            {
                "sex": pl.Series([sex] * len(age), dtype=pl.String),
                "age": age,
                "a0": a0 + excess[sex],
                "a1": a1,
            }
        )
        for sex in sexes
    ]
    return pl.concat(rows)


def distribution(mean_age=29, shares=(9, 21, 28, 22, 14, 5, 1)):
    ages = [f"{age}-{age + 4}" for age in range(15, 50, 5)]
    return pl.DataFrame({"mean_age": mean_age, "age": ages, "share": shares})


def test_the_default_grids_are_saezs():
    spec = StablePopulations()
    assert len(spec.life_expectancies) * len(spec.growth_rates) == 165
    assert len(spec.life_expectancies) * len(spec.gross_reproduction) * 3 == 462


def test_series_sizes_on_the_west_family(tmp_path):
    """His own inputs give 146, 87, 86 and 78. docs/stable-populations.md prints the sizes found here."""
    copytree(shared("reference/model_life_tables"), tmp_path / "data/model_life_tables")
    _, kept = network(study(tmp_path, 'family = "west"', fictional=False))
    sizes = dict(kept.group_by("series").len().sort("series").iter_rows())
    print(f"West: {sizes}. Sáez: 146, 87, 86, 78")
    assert list(sizes.values()) == pytest.approx([146, 87, 86, 78], rel=0.1)
    page = (PARISH.parents[1] / "docs/stable-populations.md").read_text(encoding="utf-8")
    assert "| West | {} | {} | {} | {} |".format(*sizes.values()) in page


def test_life_tables_follow_his_formulas(default):
    for (_, _), table in default[0].group_by("life_expectancy", "sex"):
        lx, Lx = table["lx"].to_numpy(), table["person_years"].to_numpy()
        assert lx[0] == 100_000
        assert Lx[:2] == pytest.approx([0.25 * lx[0] + 0.75 * lx[1], 1.9 * lx[1] + 2.1 * lx[2]])
        assert Lx[2:] == pytest.approx(2.5 * (lx[2:] + np.append(lx[3:], 0)))
        assert (table["age"][-1], table["ex"][-1]) == pytest.approx((90, 2.5))


def test_levels_are_met_with_the_stated_gap(default):
    e0 = default[0].filter(age=0).fill_null("both").pivot("sex", index="life_expectancy", values="ex")
    assert e0["both"].to_list() == pytest.approx(range(20, 41, 2), abs=1e-8)
    assert (e0["female"] - e0["male"]).to_list() == pytest.approx([2] * 11)


def test_only_levels_beyond_the_family_are_marked(default):
    births = default[0].filter(age=0, sex="male")
    listed = pl.read_csv(PARISH / "data/model_life_tables.csv").filter(sex="male")["level"]
    assert births["is_extrapolated"].any()
    assert births["is_extrapolated"].equals(~births["parameter"].is_between(listed.min(), listed.max()))


def test_a_population_worked_by_hand(default):
    levels, kept = default
    row = kept.filter(series="B", life_expectancy=30, gross_reproduction=3).row(0, named=True)
    men, women = (levels.filter(life_expectancy=30, sex=sex) for sex in ("male", "female"))
    discount = np.exp(-row["growth_rate"] * np.array([0.5, 3, *np.arange(7.5, 93, 5)]))
    c = np.append(
        1.05 * discount * men["person_years"].to_numpy(), discount * women["person_years"].to_numpy()
    )
    deaths = c * np.append(men["mx"], women["mx"])
    girls = np.array(row["fertility"][20:]) / 2.05
    assert row["birth_rate"] == pytest.approx(205_000 / c.sum())
    assert row["people"] == pytest.approx(c / c.sum())
    assert row["deaths"] == pytest.approx(deaths / deaths.sum())
    assert 5 * girls.sum() == pytest.approx(3)
    assert c[20:] @ girls == pytest.approx(100_000)
    assert row["net_reproduction"] == pytest.approx(women["person_years"].to_numpy() @ girls / 100_000)
    for single, grouped in (("single_people", "people"), ("single_deaths", "deaths")):
        regrouped = np.add.reduceat(np.reshape(row[single], (2, 101)), [*AGES, 90], axis=1)
        assert regrouped.ravel() == pytest.approx(row[grouped])


def test_the_second_approximation_is_the_nearer(default):
    growing = default[1].filter(pl.col("growth_rate") > 0.005)
    first, second = (
        (growing[f"{n}_approximation"] - growing["exact_root"]).abs() for n in ("first", "second")
    )
    assert (second < first / 10).all()
    assert second.max() < 0.00005  # half of the last digit that he prints


SETTINGS = {
    "sex_gap": 4,
    "life_expectancies": [25, 55],
    "growth_rates": [-0.01, 0.01],
    "gross_reproduction": [3.1],
    "mean_ages": [26, 29, 33],
    "fertility_variance": 30,
    "reference_mean_age": 27,
    "max_gross_reproduction": 3,
    "min_growth_rate": -0.01,
    "max_growth_rate": 0.03,
    "root": '"second"',
    "child_weights": '"coale-demeny"',
    "open_age": 80,
    "open_life_expectancy": 4,
    "sex_ratio_at_birth": 1.1,
}


@pytest.mark.parametrize("key", SETTINGS)
def test_every_setting_changes_the_populations(key, default, tmp_path):
    _, kept = network(study(tmp_path, f"{key} = {SETTINGS[key]}"))
    before, after = (
        rows.select("birth_rate", "gross_reproduction").to_numpy() for rows in (default[1], kept)
    )
    assert before.shape != after.shape or np.abs(before - after).max() > 1e-6


def test_the_radix_scales_the_life_tables_alone(default, tmp_path):
    levels, kept = network(study(tmp_path, "radix = 1"))
    assert levels["lx"].max() == 1
    assert kept["birth_rate"].to_numpy() == pytest.approx(default[1]["birth_rate"].to_numpy())


@pytest.mark.parametrize(("sexes", "per"), [(("male", "female"), 1), (("male", "female", None), 1000)])
def test_ledermanns_model_runs_from_its_coefficients(sexes, per, tmp_path):
    coefficients = made_up_coefficients(sexes, per)
    levels, kept = network(study(tmp_path, f"ledermann_per = {per}", ledermann_coefficients=coefficients))
    assert set(kept["family"]) == {"ledermann"}
    both = levels.filter(pl.col("sex").is_null(), age=0)
    assert both["ex"].to_list() == pytest.approx(range(20, 41, 2), abs=1e-8)
    women, given = levels.filter(sex="female", life_expectancy=30), coefficients.filter(sex="female")
    logs = given["a0"] + given["a1"] * np.log10(women["parameter"][0])
    assert women["qx"][:-1].to_numpy() == pytest.approx(10 ** logs.to_numpy() / per)


def test_ledermanns_last_group_is_extended_when_it_has_no_coefficients(tmp_path):
    levels, _ = network(study(tmp_path, ledermann_coefficients=made_up_coefficients(last=80)))
    hazard = -np.log1p(-levels.filter(sex="male", life_expectancy=30)["qx"][-4:-1].to_numpy())
    assert hazard[2] / hazard[1] == pytest.approx(hazard[1] / hazard[0])


def test_a_given_distribution_is_used_as_it_is(tmp_path):
    _, kept = network(study(tmp_path, fertility_distributions=distribution()))
    assert set(kept["series"]) == {"1", "A"}
    assert set(kept["fertility_model"]) == {"given"}
    rates = np.array(kept["fertility"][0][24:31])
    assert 100 * rates / rates.sum() == pytest.approx(distribution()["share"].to_numpy())


FAMILY = pl.read_csv(PARISH / "data/model_life_tables.csv")
FAULTS = [
    ('family = "fictonal"', {}, "stable_populations.family.*Did you mean 'fictional'"),
    ('family = "ledermann"', {}, "popduck does not carry them"),
    ('family = "brass"', {}, "no death rates by age"),
    ("life_expectancies = [99]", {}, "life_expectancies.*no table of this family"),
    ("life_expectancies = [30, 30]", {}, "listed twice"),
    ("growth_rates = [2.5]", {}, "for 2.5% write 0.025"),
    ("growth_rates = []\ngross_reproduction = [0.5]", {}, "leave no population"),
    ("fertility_variance = 400", {}, "fertility_variance.*no Beta schedule"),
    ("reference_mean_age = 30", {}, "30 is not among 31, 29, 27"),
    ("standard_year = 2000", {}, "standard_year.*no effect"),
    ("open_age = 87", {}, "multiple of 5"),
    ("mean_ages = [27]", {"fertility_distributions": distribution()}, "none for 27, only 29"),
    ("", {"fertility_distributions": distribution(33)}, r"fertility_distributions.csv.*a mean of 29\.0"),
    ("", {"ledermann_coefficients": made_up_coefficients().filter(pl.col("age") != 10)}, "10 is not next"),
    ("", {"model_life_tables": FAMILY.filter(sex="male")}, "no female tables"),
    ("", {"model_life_tables": FAMILY.filter(pl.col("age") > 0)}, "must start at age 0"),
    ("", {"model_life_tables": FAMILY.with_columns(pl.col("mx") * 1000)}, "per thousand"),
    ("", {"model_life_tables": FAMILY.with_columns(level=30)}, "has this age twice"),
]


@pytest.mark.parametrize(("settings", "tables", "message"), FAULTS)
def test_faults_are_named(settings, tables, message, tmp_path):
    with pytest.raises(PopduckError, match=message):
        check(study(tmp_path, settings, **tables))
