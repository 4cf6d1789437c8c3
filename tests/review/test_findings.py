"""The review is quiet on a sound study, and puts planted faults first."""

import json

import pytest

import popduck
from popduck.outputs.summary import summary
from popduck.words import LANGUAGES, words
from popduck.words.notes import in_words
from review.towns import POPULATION, TERRITORIES, projection, tables
from studies import one, rows, write_study

LEVELS = "assumed_levels:territory_id,scenario,year,measure,value"
MIGRANTS = "assumed_net_migration:territory_id,scenario,year,sex,age,migrants"
PLANTED = {
    "babies": ("e", "births_jump"),
    "plague": ("e", "deaths_jump"),
    "exodus": ("d", "migration_jump"),
    "new_town": ("c", "unusual_growth"),
    "men": ("c", "sex_ratio_drift"),
    "retirees": ("c", "age_drift"),
    "impossible": ("b", "assumption_not_met"),
}


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (1, 2))])
def test_a_sound_study_has_no_findings(built, seed):
    settings = projection(more='scenarios = ["low", "medium", "high"]')
    settings += projection("county").replace("town", "county")
    settings += projection("auto", more='method = "auto"') + projection("within", more='control = "county"')
    study = built(f"sound_{seed}", lambda folder: write_study(folder, settings, tables(seed)))
    assert rows(study, "select projection, scenario, territory_id, size, message from review_findings") == []


@pytest.fixture(scope="module")
def planted(build_once):
    def swapped(scenario, gained, lost):
        return [("c", scenario, 2025, *cell, count) for cell, count in (gained, lost)]

    own = tables() | {
        LEVELS: [
            ("e", "babies", 2025, "total_fertility", 3.1),
            ("e", "plague", 2025, "life_expectancy", 65),
        ],
        MIGRANTS: [
            ("d", "exodus", 2025, "", "", -1500),
            ("b", "impossible", 2025, "", "", -5000),
            *swapped("men", (("male", "20-29"), 60), (("female", "20-29"), -25)),
            *swapped("retirees", (("male", "65-69"), 150), (("female", "65-69"), 150)),
        ],
        "extra_migration:territory_id,scenario,year,migrants": [("c", "new_town", 2032, 9000)],
    }
    settings = projection(more=f"scenarios = {['medium', *PLANTED]}")
    return build_once("planted", lambda folder: write_study(folder, settings, own))


@pytest.mark.parametrize(("scenario", "wanted"), PLANTED.items())
def test_a_planted_fault_comes_first(planted, scenario, wanted):
    with popduck.connect(planted) as study:
        found = rows(study, "select territory_id, kind from review_findings where scenario = ?", scenario)
    assert found[0][0] == wanted[0] and wanted in found


def test_every_finding_has_a_sentence_in_each_language_and_the_summary_counts_them(planted):
    with popduck.connect(planted) as study:
        found = rows(study, "select message, figures from review_findings")
    for message, figures in found:
        sentences = [in_words(json.loads(figures), words(language)) for language in LANGUAGES]
        assert sentences[0] == message and len(set(sentences)) == len(LANGUAGES)
    assert f"Review: {len(found)} findings" in "\n".join(summary(planted))


def test_what_a_method_or_a_control_does_by_design_is_found(built):
    """A steady town loses its share to a new one. A control that is too high must add people everywhere."""
    years, sizes = (
        range(2015, 2026),
        {"steady": lambda year: 20_000, "new": lambda year: 300 * 1.6 ** (year - 2015)},
    )
    own = {
        TERRITORIES: [("C", "County", "county", ""), *((town, town, "town", "C") for town in sizes)],
        "population:territory_id,year,population": [
            (town, year, round(size(year))) for town, size in sizes.items() for year in years
        ],
        "published_population:projection,scenario,territory_id,year,population": [
            ("office", "medium", "C", year, 53_000 + 500 * (year - 2025)) for year in range(2025, 2046)
        ],
    }
    settings = projection(more='method = "shares"\ncontrol = "office"')
    study = built("shared_out", lambda folder: write_study(folder, settings, own))
    assert (
        one(study, "select population from projected_totals where (territory_id, year) = ('steady', 2035)")
        < 5000
    )
    assert one(study, "select territory_id, kind from review_findings limit 1") == (
        "steady",
        "unusual_growth",
    )


def test_a_large_correction_and_a_reversal_are_found(built):
    own = tables(gains=(0.006, 0.008))
    base = sum(row[-1] for row in own[POPULATION] if row[1] == 2025)
    own["published_population:projection,scenario,territory_id,year,population"] = [
        (name, "medium", "C", year, round(base * growth ** (year - 2025)))
        for name, growth in (("boom", 1.03), ("bust", 0.97))
        for year in range(2025, 2046)
    ]
    settings = projection("up", more='control = "boom"') + projection("down", more='control = "bust"')
    study = built("overcorrected", lambda folder: write_study(folder, settings, own))
    kinds = """select list(projection order by projection) from review_findings
        where territory_id = 'f' and kind = ?"""
    assert one(study, kinds, "control_correction") == ["down", "up"]
    assert one(study, kinds, "migration_reverses") == ["down"]
