"""Every note has a severity and a sentence in every language, and nothing else is put into words."""

import ast
import json
import re
from string import Formatter

import openpyxl
import pytest

import popduck
from popduck.outputs.summary import summary
from popduck.words import LANGUAGES, words
from popduck.words.notes import SEVERITIES, Note, Phrase, note, translated
from reports import carried
from shared_data import ROOT
from studies import one, rows, write_study

ENGLISH = words("en")
WORDINGS = [wording for severity in SEVERITIES for wording in ENGLISH[severity]]
MODELS = "".join(file.read_text("utf-8") for file in ROOT.glob("models/intermediate/notes/*.sql"))


def blanks(sentence):
    """Each figure's name, with the format of those that are numbers or days."""
    found = Formatter().parse(sentence)
    return {(name, "" if style in ENGLISH else style) for _, name, style, _ in found if name}


def in_language(said, language):
    return translated(said._asdict(), words(language))


@pytest.mark.parametrize("language", LANGUAGES[1:])
def test_every_wording_is_translated_with_the_same_figures(language):
    own = words(language)
    for severity in SEVERITIES:
        assert own[severity].keys() == ENGLISH[severity].keys()
    assert own["terms"].keys() == words("es")["terms"].keys()
    for group in (*SEVERITIES, "terms"):
        for wording, sentence in ENGLISH[group].items():
            assert blanks(own[group][wording]) == blanks(sentence) and own[group][wording] != sentence, (
                wording
            )


def test_a_wording_has_one_severity():
    assert len(set(WORDINGS)) == len(WORDINGS)


def test_the_models_name_only_wordings_that_exist_and_give_their_figures():
    whole = set(re.findall(r"^ +'([\w-]+)' as wording", MODELS, re.MULTILINE))
    assert len(whole) > 20 and whole <= set(WORDINGS)
    given = set(re.findall(r"'(\w+)', ", MODELS)) | set(Note._fields)
    for severity in SEVERITIES:
        for wording, sentence in ENGLISH[severity].items():
            if (kind := wording.split("-")[0]) not in given and re.search(f"'{kind}['-]", MODELS):
                assert {name for name, _ in blanks(sentence)} <= given, wording
                assert kind in ENGLISH["notes"], "The report needs a plain sentence to head it."
    assert not re.search(r"as (message|severity)\b", MODELS)


def test_the_code_names_only_wordings_that_exist_and_gives_their_figures():
    sentences = {key: text for group in ("terms", *SEVERITIES) for key, text in ENGLISH[group].items()}
    checked = 0
    for file in ROOT.glob("pysrc/popduck/**/*.py"):
        for call in (
            node for node in ast.walk(ast.parse(file.read_text("utf-8"))) if isinstance(node, ast.Call)
        ):
            name = ast.unparse(call.func).split(".")[-1]
            first = next((each.value for each in call.args[:2] if isinstance(each, ast.Constant)), None)
            if first and name in ("note", "note_rows", "note_dropped", "Phrase"):
                assert first in sentences, (file.name, first)
                given = {keyword.arg for keyword in call.keywords}
                if name != "note_rows" and isinstance(call.args[0], ast.Constant):
                    assert {blank for blank, _ in blanks(sentences[first])} <= given, (file.name, first)
                checked += 1
    assert checked > 70


def test_numbers_words_and_lists_are_in_the_readers_language():
    said = note("incomplete_year", input_table="births", events=1234.6, fewest=20000.0)
    assert (said.severity, said.kind, said.input_table) == ("suspicious", "incomplete_year", "births")
    assert said.message.startswith("It has 1,235 births, where the years before would give 20,000 or more.")
    assert in_language(said, "es").startswith(
        "Tiene 1.235 nacimientos, cuando los años anteriores darían 20.000"
    )
    assert json.loads(said.figures)["events"] == 1235
    listed = note("dropped", cases=2000, labels=[*"abcdefg"], why=Phrase("other_day", day=(7, 1)))
    assert in_language(listed, "gl") == (
        "2.000 casos. O primeiro: Omítese a, b, c, d, e e 2 máis: o estudo conta a poboación a 1 de xullo."
    )


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("text", ["{option}", "{0.__class__}", "{", "%s", "1,000.5", "male"])
def test_a_users_text_stays_as_it_is(language, text):
    said = note("territory", code=text, option=Phrase("option", flag=text, key="territory"))
    assert in_language(said, language).count(f" {text}") == 2


@pytest.mark.parametrize("figure", [float("nan"), float("inf"), None])
def test_a_figure_that_is_no_number_is_said_to_be_unknown(figure):
    said = note("migration_differs", assumed=figure, years=10, recent=-0.2, first_year=2020, last_year=2022)
    assert said.message == (
        "Net migration is assumed to be an unknown number a year over the first 10 years, "
        "against 0 in 2020-2022."
    )
    assert json.loads(said.figures)["assumed"] is None


def test_a_place_that_has_emptied_has_no_note_on_its_migration(build_once):
    settings = '[projections.p]\nlevel = "town"\nbase_year = 2020\nhorizon = 2025\nmigration = "registered"\n'
    people = [
        ("a", year, sex, age, 10 * (year < 2020))
        for year in range(2017, 2021)
        for sex in ("male", "female")
        for age in (*range(100), "100+")
    ]
    tables = {
        "territories:territory_id,name,level": [("a", "A", "town")],
        "population:territory_id,year,sex,age,population": people,
        "immigration:territory_id,year,migrants": [("a", year, 0) for year in range(2017, 2020)],
        "emigration:territory_id,year,migrants": [("a", year, 20) for year in range(2017, 2020)],
    }
    database = build_once("emptied", lambda folder: write_study(folder, settings, tables))
    assert not re.search(r"\b(nan|inf|unknown number)\b", "\n".join(summary(database)))
    assert rows(popduck.connect(database), "from data_quality where kind = 'migration_differs'") == []


def test_the_report_and_the_workbook_give_the_details_in_the_readers_language(demo_database, demo, tmp_path):
    query = """select message, figures from data_quality
        where kind = 'migration_differs' and projection = 'municipal'"""
    message, figures = one(demo, query)
    spanish = f"Se supone un saldo migratorio de {json.loads(figures)['assumed']:,} al año".replace(",", ".")
    (file,) = popduck.export(demo_database, tmp_path / "r.xlsx", tables="totals", language="es")
    written = [text or "" for _, text in openpyxl.load_workbook(file).worksheets[0].values]
    assert any(text.startswith(spanish) for text in written) and message not in written
    notes = carried(popduck.write_report(demo_database, tmp_path / "r.html"))["notes"]
    about = "Whole study, municipal"
    (texts,) = (texts for own in notes for texts in own["messages"] if texts["en"] == f"{about}: {message}")
    assert f", municipal: {spanish}" in texts["es"] and len(set(texts.values())) == len(LANGUAGES)


def test_an_export_of_one_scenario_keeps_the_notes_that_name_none(demo_database, demo, tmp_path):
    (file,) = popduck.export(
        demo_database, tmp_path / "notes.parquet", tables="data_quality", scenarios="low"
    )
    expected = one(demo, "select count(*) from data_quality where scenario is null or scenario = 'low'")
    assert one(demo, "select count(*) from read_parquet(?)", str(file)) == expected > 0
