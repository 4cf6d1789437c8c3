"""A study with nothing but `[stable_populations]`, built, and matched against in SQL and Python."""

import duckdb
import numpy as np
import polars as pl
import pytest

import popduck
from popduck.stable import match
from stable.networks import PARISH

COARSE = {"0-6": (0, 7), "7-15": (7, 16), "16-39": (16, 40), "40-59": (40, 60), "60+": (60, 101)}


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    """Renamed, and opened with none of popduck's functions."""
    folder = tmp_path_factory.mktemp("parish")
    built = popduck.build(PARISH, folder / "built.duckdb").rename(folder / "renamed.duckdb")
    with duckdb.connect(built, read_only=True) as connection:
        yield connection


@pytest.fixture(scope="module")
def populations(database):
    return database.sql("from stable_populations").pl()


def coarse(database, population_id, share="population_share"):
    query = f"select sum({share}) from stable_single_ages where population_id = ? group by age order by age"
    single = database.sql(query, params=[population_id]).pl().to_series().to_numpy()
    return {label: single[first:end].sum() for label, (first, end) in COARSE.items()}


def test_summaries_agree_with_the_populations(database, populations):
    series = database.sql("from stable_series").pl()
    assert series["series"].to_list() == ["1", "A", "B", "C"]
    assert series["fertility_mean_age"].to_list() == [29, 31, 29, 27]
    assert series["populations"].sum() == len(populations)
    grid = database.sql("from stable_growth_rates").pl()
    assert len(grid) == 462
    assert grid["population_id"].is_not_null().equals(grid["exact_root"].is_between(0, 0.0256))
    growing = populations.filter(pl.col("growth_rate") > 0)
    assert (growing["gross_reproduction_27"] < growing["gross_reproduction_29"]).all()
    late = populations.filter(series="A")
    assert late["gross_reproduction_31"].to_numpy() == pytest.approx(late["gross_reproduction"].to_numpy())


def test_deaths_without_infants_add_up(database):
    query = "select sum(death_share_without_infants) from stable_structures group by population_id"
    assert database.sql(query).pl().to_series().to_numpy() == pytest.approx(1)


def test_repeats_are_marked_against_earlier_series(populations):
    rows = populations.with_columns(
        printed=(pl.col("growth_rate") * 10_000).round(mode="half_away_from_zero")
    )
    for row in rows.iter_rows(named=True):
        before = list("ABC1"[: "ABC1".index(row["series"])])
        earlier = rows.filter(pl.col("series").is_in(before), life_expectancy=row["life_expectancy"])
        gap = (earlier["printed"] - row["printed"]).abs().min()
        assert row["repeat_kind"] == {0: "repeat", 1: "near", 2: "near"}.get(gap)
    assert set(rows["repeat_kind"]) == {"repeat", "near", None}


@pytest.mark.parametrize(
    ("share", "options"),
    [
        ("population_share", {}),
        ("death_share", {"kind": "deaths"}),
        ("death_share_without_infants", {"kind": "deaths", "infants": False}),
    ],
)
def test_a_population_is_found_from_its_own_structure(database, populations, share, options):
    for wanted in populations["population_id"][::40]:
        rows = database.sql("from stable_structures where population_id = ?", params=[wanted]).pl()
        label = pl.format("{}-{}", "age", "age_to").fill_null("90+")
        counts = {
            sex: dict(rows.filter(sex=sex).select(label, pl.col(share).fill_null(0)).iter_rows())
            for sex in ("male", "female")
        }
        best = match(database, counts, sample_size=1e6, **options).ranked.row(0, named=True)
        assert best["population_id"] == wanted
        assert best["dissimilarity"] < 1e-9


@pytest.mark.parametrize(("kind", "share"), [("population", "population_share"), ("deaths", "death_share")])
def test_coarse_bands_with_sampling_noise(database, populations, kind, share):
    random = np.random.default_rng(2005)
    found, kept, errors = [], [], []
    for row in populations.sample(40, seed=1).iter_rows(named=True):
        drawn = random.multinomial(5000, list(coarse(database, row["population_id"], share).values()))
        query = "from match_stable_populations(?, ?, kind := ?)"
        ranked = database.sql(query, params=[list(COARSE), drawn.tolist(), kind]).pl()
        found.append(row["population_id"] in ranked.filter("fits")["population_id"])
        kept.append(ranked["fits"].mean())
        errors.append(abs(ranked["birth_rate"][0] - row["birth_rate"]))
    print(f"{kind}: {sum(found)} of 40 found, {np.mean(kept):.1%} fit, b within {np.median(errors):.4f}")
    assert np.mean(found) >= 0.9
    assert np.mean(kept) < 0.15
    assert np.median(errors) < 0.002


def test_more_knowledge_narrows_the_range(database, populations):
    row = populations.filter(series="1", life_expectancy=30, growth_rate=0.01).row(0, named=True)
    shares = coarse(database, row["population_id"])

    def width(**options):
        years = match(database, shares, **options).ranges.filter(measure="life_expectancy").row(0, named=True)
        assert years["lowest"] <= years["best"] == 30 <= years["highest"]
        return years["highest"] - years["lowest"], years["reaches_edge"]

    assert width(sample_size=300) == (20, True)
    assert width(sample_size=1e7) == (0, False)
    loosely = width(sample_size=3000, growth_rate=0.01, growth_rate_error=0.003)
    assert width(sample_size=3000, growth_rate=0.01) < loosely < width(sample_size=3000)


def test_counts_that_no_population_fits_are_trusted_less(database):
    ranked = match(database, dict(zip(COARSE, [1000, 9000, 2000, 9000, 500], strict=True))).ranked
    assert ranked["dispersion"][0] > 100
    assert ranked["fits"].sum() > 10


def test_ways_of_giving_the_same_bands(database):
    def scores(call):
        query = f"select score from match_stable_populations({call}) order by population_id"
        return database.sql(query).pl()["score"].to_numpy()

    plain = scores("['1-14', '15-94', '95+'], [30, 70, 1]")
    assert scores("['95-104', '105+', ' 15 – 94', '1-14'], [1, 0, 70, 30]") == pytest.approx(plain)
    assert scores("['0-14', '15-94', '95+'], [30, 70, 1], infants := false") == pytest.approx(plain)
    women = scores("['1-14', '15-94', '95+'], [30, 70, 1], sex := 'female'")
    assert women != pytest.approx(plain)
    in_python = match(database, {"female": {"1-14": 30, "15-94": 70, "95+": 1}}).ranked
    assert in_python.sort("population_id")["score"].to_numpy() == pytest.approx(women)


@pytest.mark.parametrize(
    ("counts", "options", "message"),
    [
        ({"0-14": 1, "old": 2}, {}, "'old' is not an age"),
        ({"0-14": 1, "60-15": 2}, {}, "'60-15' is not an age"),
        ({"0-14": 1, "14+": 2}, {}, "0-14 and 14\\+ overlap"),
        ({"0-14": 1, "15+": -2}, {}, "missing or negative"),
        ({"0-14": 0, "15+": 0}, {}, "not all empty"),
        ({}, {}, "two bands or more"),
        ({"men": {"0-14": 1, "15+": 2}}, {}, "not 'men'"),
        ({"0-14": 1, "15+": 2}, {"kind": "burials"}, "kind must be"),
        ({"0-14": 1, "15+": 2}, {"growth_rate": 1.5}, "per person"),
        ({"0-14": 1, "15+": 2}, {"family": "o'west"}, "no family 'o'west'"),
    ],
)
def test_faults_are_named(database, counts, options, message):
    with pytest.raises(popduck.PopduckError, match=message):
        match(database, counts, **options)
