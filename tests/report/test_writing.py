import base64
import gzip
import re

import pytest

import popduck
from popduck.engine.builders import BUILDERS
from popduck.engine.methods import METHODS
from popduck.inputs.tables import TABLES
from popduck.outputs import selection
from popduck.outputs.report import pdf, splitting
from popduck.study.loading import study_of
from popduck.study.scenarios import BUILT_IN_SCENARIOS
from popduck.words import LANGUAGES, words
from popduck.words.notes import SEVERITIES
from reports import carried
from studies import rows


@pytest.mark.parametrize("language", LANGUAGES[1:])
def test_translations_are_complete(language, demo):
    english, own = words("en"), words(language)
    for group in english.keys() - {
        "name",
        "numbers",
        "dates",
        "separators",
        "indicators",
        "terms",
        *SEVERITIES,
    }:
        blanks = [
            {key: set(re.findall(r"\{\w+\}", text)) for key, text in w[group].items()} for w in (english, own)
        ]
        assert blanks[0] == blanks[1]
    catalogue = dict(rows(demo, "select indicator, unit from indicator_catalogue"))
    assert own["indicators"].keys() == catalogue.keys()
    assert own["units"].keys() == set(catalogue.values()) - {"people"}


def test_every_method_and_scenario_has_plain_words():
    english = words("en")
    assert english["builders"].keys() == BUILDERS["migration"].keys() - {"auto"}
    assert english["methods"].keys() == METHODS.keys()
    assert english["scenarios"].keys() == BUILT_IN_SCENARIOS.keys()


def test_every_input_has_plain_words():
    assert words("en")["inputs"].keys() == TABLES.keys()


@pytest.mark.parametrize(
    ("content", "message"),
    [(None, "cannot be read"), (b"<html>", "is not a PNG"), (b"\x89PNG" + bytes(10**6), "is over 1 MB")],
    ids=["absent", "no picture", "large"],
)
def test_a_bad_logo_is_refused(demo_database, tmp_path, content, message):
    if content:
        (tmp_path / "logo.png").write_bytes(content)
    with pytest.raises(popduck.PopduckError, match=f"logo.png, --logo: {message}"):
        popduck.write_report(demo_database, tmp_path / "r.html", logo=tmp_path / "logo.png")


def test_a_territory_brings_those_in_it_and_above_it(demo_database, demo, tmp_path):
    file = popduck.write_report(
        demo_database, tmp_path / "r.html", territories=["02"], projections=["municipal"], scenarios=["low"]
    )
    inside = {code for (code,) in rows(demo, "select territory_id from territories where parent_id = '02'")}
    assert {place["id"] for place in carried(file)["places"]} == {"AN", "02", *inside}
    assert [(one["series"], one["scenario"]) for one in carried(file)["series"]] == [
        ("municipal", "low"),
        ("observed", "observed"),
    ]


def test_a_report_is_the_same_when_made_a_scenario_at_a_time(demo_database, tmp_path, monkeypatch):
    def contents(name, **options):
        file = popduck.write_report(demo_database, tmp_path / name, **options)
        data, text = carried(file), re.search(r'id="columns"[^>]*>([^<]*)', file.read_text("utf-8"))[1]
        columns = gzip.decompress(base64.b64decode(text))
        fields = {
            field: [(columns[start : start + width * data["rows"]], smooth) for start, width, smooth in spans]
            for field, spans in data["fields"].items()
        }
        return data | {"fields": fields}

    whole, steps = contents("whole.html"), []
    monkeypatch.setattr(selection, "MOST_AT_ONCE", 0)
    assert contents("parts.html", progress=steps.append) == whole
    assert sum(step.startswith("Rounding") for step in steps) > 3


def test_too_many_territories_are_refused_with_the_option(demo_database, tmp_path, monkeypatch):
    monkeypatch.setattr(splitting, "MOST_ROWS", 500)
    with pytest.raises(popduck.PopduckError, match=r"16 territories.*--territory"):
        popduck.write_report(demo_database, tmp_path / "r.html")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("name", "message"), [("r.pdf", "choose Save as PDF"), ("r.csv", "must end in .html")]
)
def test_html_is_not_written_under_another_name(demo_database, tmp_path, monkeypatch, name, message):
    monkeypatch.setattr(pdf, "_BROWSERS", ())
    with pytest.raises(popduck.PopduckError, match=message):
        popduck.write_report(demo_database, tmp_path / name, territories="01003")
    assert list(tmp_path.iterdir()) == []


def test_a_name_in_an_unknown_language_is_refused():
    with pytest.raises(popduck.PopduckError, match="names: low has no language 'sp'"):
        study_of({"names": {"low": {"sp": "Lento"}}})


def test_a_database_is_not_written_over(demo_database):
    with pytest.raises(popduck.PopduckError, match="is a database"):
        popduck.write_report(demo_database, demo_database)
