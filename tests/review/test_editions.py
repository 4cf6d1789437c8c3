"""An edition never changes, is a series like any other, and explains why the figures moved."""

import shutil
from pathlib import Path

import pyarrow.parquet as pq
import pytest
from pytest import approx

import commands
import popduck
from popduck.inputs import editions
from popduck.outputs.summary import summary
from review.towns import POPULATION, SIZES, TERRITORIES, projection, tables
from studies import one, rows, write_study

PARTS = ("base", "fertility", "mortality", "migration", "other")
CAUSES = {"babies": "fertility", "plague": "mortality", "moves": "migration", "homes": "other"}
SETTINGS = projection(base=2020, more=f"scenarios = {['medium', *CAUSES]}")
SAME = "".join(f"[scenarios.{name}]\n" for name in CAUSES)
CHANGED = """
[scenarios]
babies.fertility = "other"
plague.mortality = "other"
moves.migration = "other"
[hypotheses]
fertility.other.total_fertility = { 2025 = 2.3 }
mortality.other = { life_expectancy_male = { 2025 = 70 }, life_expectancy_female = { 2025 = 75 } }
migration.other.net_change = { 2022 = -5 }
"""
PEOPLE = """select territory_id, year, sex, age_from, population from pyramids
    where series = ? and scenario = 'medium'"""


@pytest.fixture(scope="module")
def first(build_once):
    return build_once("first_edition", lambda folder: write_study(folder, SETTINGS + SAME, tables()))


@pytest.fixture(scope="module")
def revised(built, first):
    def build(name, settings, own):
        def write(folder):
            popduck.freeze(first, "first", write_study(folder, settings, own))
            return folder

        return built(f"revised_{name}", write)

    return build


@pytest.fixture(scope="module")
def changed(revised):
    homes = [(town, "homes", 2024, size // 20 + 5) for town, size in SIZES.items()]
    return revised(
        "causes", SETTINGS + CHANGED, tables() | {"developments:territory_id,scenario,year,dwellings": homes}
    )


def shares(study, part, where):
    query = f"select {part} / (after - before) from revisions where abs(after - before) > 1 and {where}"
    return [share for (share,) in rows(study, query)]


@pytest.mark.parametrize(("scenario", "part"), CAUSES.items())
def test_a_single_cause_has_nearly_all_the_change_in_every_territory_and_year(changed, scenario, part):
    found = shares(changed, part, f"scenario = '{scenario}'")
    assert len(found) > 100 and found == approx([1] * len(found), abs=0.1)


def test_where_nothing_changed_there_is_no_revision(changed):
    largest = f"select max(abs(columns('{'|'.join(PARTS)}'))) from revisions where scenario = 'medium'"
    assert one(changed, largest) == approx((0,) * 5, abs=1e-6)


def test_an_edition_has_the_figures_that_were_frozen(first, changed):
    figures = """select * exclude (series, series_key, uses_graduated_ages) from indicators
        where series = ? order by all"""
    ranges = """select territory_id, year, lower_80, upper_95 from projection_intervals
        where projection = ? order by all"""
    with popduck.connect(first) as then:
        assert rows(changed, ranges, "first") == rows(then, ranges, "p")
        for query in (figures, PEOPLE + " order by all"):
            for frozen, own in zip(rows(changed, query, "first"), rows(then, query, "p"), strict=True):
                assert frozen == approx(own, abs=0.1)
    assert one(changed, "select max(abs(difference)) from compare_totals('first', 'p')") < 1e-6
    assert one(changed, "select edition, projection, versions::json ->> 'popduck' from editions") == (
        *("first", "p", popduck.__version__),
    )


def test_an_edition_is_scored_as_its_projection_is(changed):
    errors = """select territory_id, year, error, births_error, migration_error,
        age_structure_error, is_within_80::int
        from projection_errors where projection = ? and scenario = 'medium' order by all"""
    frozen, own = (rows(changed, errors, name) for name in ("first", "p"))
    assert len(frozen) == 5 * 7 and frozen == [approx(row, abs=0.01) for row in own]


def test_a_corrected_count_is_all_base(revised):
    """Every year's people and events are a tenth more, so no rate changes."""
    own = tables()
    for heading in [name for name in own if name.startswith(("population", "births", "deaths"))]:
        own[heading] = [(*row[:-1], 1.1 * row[-1]) for row in own[heading]]
    found = shares(revised("base", projection(base=2020), own), "base", "before > 5000")
    assert len(found) > 100 and found == approx([1] * len(found), abs=0.1)


def test_a_later_base_and_new_boundaries(revised, first):
    """In 2023, b and c become bc, and a quarter of e becomes the new town n."""
    own, people = tables(), {}
    for town, year, *cell, count in own[POPULATION]:
        heirs = (
            {"b": {"bc": 1}, "c": {"bc": 1}, "e": {"e": 0.75, "n": 0.25}}.get(town) if year >= 2023 else None
        )
        for heir, share in (heirs or {town: 1}).items():
            people[heir, year, *cell] = people.get((heir, year, *cell), 0) + share * count
    own = {
        heading: [row for row in listed if row[1] < 2022]
        for heading, listed in own.items()
        if heading != TERRITORIES
    } | {
        TERRITORIES: [*own[TERRITORIES], ("bc", "BC", "town", "C"), ("n", "N", "town", "C")],
        POPULATION: [(*key, count) for key, count in people.items()],
        "territory_changes:year,from_id,to_id": [(2023, "b", "bc"), (2023, "c", "bc"), (2023, "e", "n")],
    }
    study = revised("later", projection("renamed"), own)
    with popduck.connect(first) as then:
        frozen = dict(
            rows(
                then,
                "select territory_id, population from projected_totals"
                " where year = 2035 and scenario = 'medium'",
            )
        )
    before = dict(rows(study, "select territory_id, before from revisions where year = 2035"))
    assert before.keys() == {"C", "a", "bc", "d", "e", "f", "n"}
    assert (before["C"], before["bc"]) == approx((frozen["C"], frozen["b"] + frozen["c"]))
    assert before["e"] + before["n"] == approx(frozen["e"]) and before["n"] == approx(
        frozen["e"] / 4, rel=0.03
    )
    assert one(study, "select min(year), max(abs(other) / before) < 1e-4 from revisions") == (2025, True)
    assert shares(study, "base", "year = 2025") == approx(
        [1] * len(shares(study, "base", "year = 2025")), abs=1e-4
    )
    sums = f"select sum(columns('before|{'|'.join(PARTS)}')) from revisions where year = 2045 and level = ?"
    assert one(study, sums, "town") == approx(one(study, sums, "county"), abs=1e-4)
    assert (
        one(
            study,
            "select count(*) from revisions join projected_totals using (territory_id, year)"
            " where abs(after - population) < 1e-6",
        )
        == 7 * 21
    )


def test_a_territory_that_has_left_the_study_is_another_cause(revised, build_once):
    own = {heading: [row for row in listed if row[0] != "d"] for heading, listed in tables().items()}
    study = revised("without_d", projection(base=2020), own)
    change, other = one(
        study, "select after - before, other from revisions where territory_id = 'C' and year = 2045"
    )
    assert other < -10_000 and other == approx(change, rel=0.1)
    assert f"has moved by {change:+,.0f}:" in "".join(summary(build_once("revised_without_d", None)))
    changed = "select distinct territory_id from projection_errors where has_boundary_change"
    assert rows(study, changed) == [("C",)]
    assert "babies, homes" in one(
        study, "select message from data_quality where kind = 'edition_not_compared'"
    )


@pytest.mark.slow
@pytest.mark.parametrize("method", ["components", "shares"])
def test_a_new_published_control_is_another_cause(tmp_path, method):
    def write(growth):
        own = tables()
        base = sum(row[-1] for row in own[POPULATION] if row[1] == 2025)
        own["published_population:projection,scenario,territory_id,year,population"] = [
            ("office", "medium", "C", year, base * growth ** (year - 2025)) for year in range(2025, 2046)
        ]
        return write_study(tmp_path, projection(more=f'method = "{method}"\ncontrol = "office"'), own)

    popduck.freeze(popduck.build(write(1.0)), "first", tmp_path)
    with popduck.connect(popduck.build(popduck.build(write(1.004)))) as study:
        found = shares(study, "other", "before > 5000")
    assert len(found) > 50 and found == approx([1] * len(found), abs=0.1)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--as=FIRST"], "never overwritten"),
        (["--as=../out"], "cannot name an edition"),
        (["--as=p"], "already called 'p'"),
        (["--as=x", "--projection=q"], "no projection 'q'"),
        (["--as=x", "--into=editions"], "is not a study"),
    ],
)
def test_what_cannot_be_frozen_is_refused(first, tmp_path, options, said):
    file = popduck.freeze(first, "first", write_study(tmp_path, "", {}), scenarios=["medium"])
    before = file.read_bytes()
    assert (
        said
        in commands.run("popduck", "freeze", first, "--into=.", *options, cwd=tmp_path, succeeds=False).stderr
    )
    assert [each.read_bytes() for each in file.parent.iterdir()] == [before]


def test_a_file_that_cannot_be_trusted_is_refused(first, tmp_path, monkeypatch):
    file = popduck.freeze(first, "first", write_study(tmp_path, projection("first"), tables()))
    with pytest.raises(popduck.PopduckError, match="another series is called 'first'"):
        popduck.check(tmp_path)
    with pytest.raises(popduck.PopduckError, match="left alone"):
        popduck.export(first, file)
    with monkeypatch.context() as earlier, pytest.raises(popduck.PopduckError, match="a later popduck"):
        earlier.setattr(editions, "FORMAT", 0)
        popduck.check(tmp_path)
    content = bytearray(file.read_bytes())
    content[len(content) // 2] ^= 1
    file.write_bytes(content)
    with pytest.raises(popduck.PopduckError, match=r"editions/first\.parquet: is damaged"):
        popduck.check(tmp_path)


def test_an_edition_of_format_1_opens(tmp_path):
    """The file is of fictional towns. Never write it again: it stands for what users have stored."""
    stored = Path(__file__).parents[1] / "released/edition_1.parquet"
    (tmp_path / "editions").mkdir()
    shutil.copy(stored, tmp_path / "editions")
    found = editions.read(popduck.study.load_study(write_study(tmp_path, "", {})))
    assert found[editions.LIST]["base_year"].to_list() == [2025]
    assert found[editions.ROWS].drop("edition").to_arrow().to_pylist() == pq.read_table(stored).to_pylist()
