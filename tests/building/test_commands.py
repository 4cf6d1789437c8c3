import filecmp
import re
import shutil
import sys

import pytest

import commands
import popduck
from popduck.inputs.shipped import DEMO_STUDY
from shared_data import shared
from studies import copy_study, one


@pytest.mark.slow
def test_a_study_starts_from_downloads_alone(tmp_path):
    """The tutorial."""
    px, names = shared("exports/ine_padron_continuo_33570_malaga.px"), shared("exports/diccionario26.xlsx")
    commands.popduck("init", "malaga", "--territories", names, "--population", px, cwd=tmp_path)
    settings = tmp_path / "malaga/study.toml"
    start, backtest, rest = re.split(
        r"(# \[projections.from_2012\].*?\n\n)", settings.read_text("utf-8"), flags=re.DOTALL
    )
    settings.write_text(start + backtest.replace("# ", "") + rest, "utf-8")
    assert "can be built" in commands.popduck("check", "malaga", cwd=tmp_path).stdout
    said = commands.popduck("build", "malaga", cwd=tmp_path).stdout
    assert "1,717,504 people in 2022" in said and "popduck report malaga/malaga.duckdb" in said
    built = popduck.connect(tmp_path / "malaga/malaga.duckdb")
    assert (
        one(built, "select count(distinct territory_id) from projected_totals where level = 'municipality'")
        == 103
    )
    assert one(built, "select max(years_ahead) from projection_errors where territory_id = '29069'") == 10


def test_init_overwrites_nothing(tmp_path):
    commands.popduck("init", tmp_path)
    assert (tmp_path / "data").is_dir()
    assert "exists already" in commands.popduck("init", tmp_path, succeeds=False).stderr
    assert "data/territories.csv" in commands.popduck("check", tmp_path, succeeds=False).stderr


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("horizon", "horizont", "Did you mean 'horizon'"),
        ('"municipality"', '"municipalty"', "Did you mean 'municipality'"),
        ('"high"]', '"hihg"]', "Did you mean 'high'"),
        ("base_year = 2025", "base_year = ", "line 6"),
    ],
)
def test_a_mistake_in_the_study_file_is_placed(tmp_path, old, new, message):
    settings = (DEMO_STUDY / "study.toml").read_text("utf-8").replace(old, new, 1)
    with pytest.raises(popduck.PopduckError, match=rf"study\.toml.*{message}"):
        popduck.check(copy_study(DEMO_STUDY, tmp_path, settings))


def test_sql_is_csv_when_piped_and_has_the_functions(demo_database):
    query = (
        "select territory_id, (select count(*) from what_if('01002')) "
        "as years from find_territory('eider sands')"
    )
    assert commands.popduck("sql", demo_database, query).stdout == "territory_id,years\n01002,21\n"
    assert (
        "--write" in commands.popduck("sql", demo_database, "create table t (a int)", succeeds=False).stderr
    )


def test_report_and_export_take_their_filters(demo_database, tmp_path):
    filters = "--territory", "01002", "--projection", "municipal", "--scenario", "low"
    commands.popduck("export", demo_database, "--out", tmp_path / "x.csv", "--year", "2030-2032", *filters)
    assert len((tmp_path / "x.csv").read_text().splitlines()) == 1 + 3
    commands.popduck("report", demo_database, "--out", tmp_path / "x.html", "--language", "ca", *filters)
    assert '<html lang="ca">' in (tmp_path / "x.html").read_text("utf-8")


def test_help_imports_nothing_heavy():
    script = "import sys, popduck.cli; print({'dbt', 'duckdb', 'numpy', 'polars'} & set(sys.modules))"
    assert commands.run(sys.executable, "-c", script).stdout == "set()\n"


def test_the_demos_data_come_from_its_script(tmp_path):
    for script in DEMO_STUDY.glob("*.py"):
        shutil.copy(script, tmp_path)
    commands.run(sys.executable, tmp_path / "make_data.py")
    names = [file.name for file in (DEMO_STUDY / "data").iterdir()]
    assert filecmp.cmpfiles(DEMO_STUDY / "data", tmp_path / "data", names, shallow=False)[0] == names


def test_the_working_folder_is_a_study(monkeypatch):
    monkeypatch.chdir(DEMO_STUDY)
    assert "suspicious" not in popduck.check(".")["severity"]
