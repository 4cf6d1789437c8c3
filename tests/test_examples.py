"""Every example in the manual works. `manual.py` says how they are written."""

import re
import shutil
import tomllib
from contextlib import ExitStack, chdir

import duckdb
import pytest
from distributed import LocalCluster

import commands
import popduck
from downloads import services
from manual import EXAMPLES, PAGES, examples
from popduck.inputs.downloads.catalogue import catalogue
from popduck.inputs.shipped import DEMO_STUDY
from shared_data import ROOT, shared
from stable.networks import PARISH
from studies import copy_study, rows, write_study

NOT_RUN = ("pip install", "pytest", "python -m benchmarks")
"""They need the network, or are the tests and benchmarks themselves."""

RUN_IN_TESTS_OF_BUILDING = {
    "dbt deps",
    "dbt build",
    "dbt build --target-path=state",
    "dbt build --target=ci --select=state:modified+ --defer --favor-state --state=state",
    "dbt build --project-dir examples/own-models --profiles-dir examples/own-models",
    'popduck sql demo.duckdb "from planning.classrooms limit 5"',
    "examples/ci/run examples/idescat-shares results",
    "POPDUCK_STUDY=examples/idescat-shares POPDUCK_DATABASE=shares.duckdb dbt build",
    "POPDUCK_DATABASE=shares.duckdb dbt docs generate --static",
}
"""Whole builds that tests/building makes already. A line that is edited runs here instead."""

SCHEDULER = "tcp://scheduler.example:8786"


def each(*languages, where=lambda _: True):
    return pytest.mark.parametrize("example", list(filter(where, examples(*languages))), ids=str)


@pytest.fixture
def furnish(tmp_path, request):
    """Puts in `tmp_path` the files that a piece of code names, from the builds that all tests share."""

    def furnish(code):
        if "demo.duckdb" in code and "make demo" not in code:
            shutil.copy(request.getfixturevalue("demo_database"), tmp_path / "demo.duckdb")
        if "parish" in code:
            shutil.copy(request.getfixturevalue("build_once")("parish", PARISH), tmp_path / "parish.duckdb")
        for name in {*re.findall(r"ine_padron\S+\.px|diccionario26\.xlsx", code)}:
            shutil.copy(shared(f"exports/{name}"), tmp_path)
        for name in ("examples", "sql"):
            (tmp_path / name).symlink_to(ROOT / name)
        shutil.copy(ROOT / "docs/images/report.png", tmp_path / "crest.png")
        write_small_study(tmp_path / "STUDY")
        return tmp_path

    return furnish


def write_small_study(folder):
    """Eight fictional towns with thirty years of totals."""
    towns, years = range(1, 9), range(1995, 2025)
    settings = "[projections.towns]\nmethod = 'auto'\nlevel = 'town'\nbase_year = 2024\nhorizon = 2030\n"
    tables = {
        "territories:territory_id,name,level,parent_id": [
            ("C", "County", "county", ""),
            *((f"T{n}", f"Town {n}", "town", "C") for n in towns),
        ],
        "population:territory_id,year,population": [
            (f"T{n}", year, 1000 * n + 5 * (n - 3) * (year - 1995) + n * year % 17)
            for n in towns
            for year in years
        ],
    }
    write_study(folder, settings, tables)


def service(request):
    """Whichever of the imitated services a request is for."""
    if "wstempus" in request.path:
        return services.ine(request)
    if "eurostat" in request.path:
        return services.eurostat(request)
    if request.path.endswith("/en"):  # PxWeb's limits, wide enough that nothing waits
        return {"maxValues": 100, "maxCalls": 100, "timeWindow": 1}
    return services.pxweb(request, most=100)


def on_this_machine(line, servers):
    """A line of shell, with a local stand-in for any service that it names."""
    line = line.partition(" #")[0].strip()
    if line.startswith(NOT_RUN) or line in RUN_IN_TESTS_OF_BUILDING:
        return ""
    if line.startswith("make "):
        return f"{line} --dry-run --directory '{ROOT}'"
    if "fetch" in line:
        server = servers.enter_context(services.serving(service))
        return f"{line.replace('ES61', 'QQ61')} --server {server.url}"
    if "--scheduler" in line:
        assert SCHEDULER in line
        local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
        cluster = servers.enter_context(LocalCluster(n_workers=1, processes=False, **local))
        return line.replace(SCHEDULER, cluster.scheduler_address)
    return line


def test_every_example_is_in_a_language_that_is_tested():
    tested = {"sh", "output", "sql", "python", "toml", "csv", "yaml", "jinja"}
    assert [str(example) for example in EXAMPLES if example.language not in {*tested, "mermaid"}] == []
    assert [str(example) for example in examples("csv", "yaml", "jinja") if not example.path] == []


@pytest.mark.slow
@pytest.mark.parametrize("page", sorted({example.page.stem for example in examples("sh")}))
def test_a_pages_commands_run_in_order_and_print_what_it_shows(furnish, page):
    folder, printed = furnish("".join(example.code for example in examples("sh", page=page))), ""
    with ExitStack() as servers:
        for example in examples("sh", "csv", "output", page=page):
            if example.language == "csv":
                example.save(folder)
            elif example.language == "output":
                assert example.code in re.sub(r" +\n", "\n", printed), f"{example} is out of date:\n{printed}"
            else:
                lines = example.code.replace("\\\n", " ").splitlines()
                script = "\n".join(on_this_machine(line, servers) for line in lines)
                done = commands.run("bash", "-e", "-o", "pipefail", "-c", script, cwd=folder)
                printed = done.stdout


@each("sql")
def test_sql_has_an_answer(built, request, example):
    is_stable = example.page.stem == "stable-populations"
    connection = built("parish", PARISH) if is_stable else request.getfixturevalue("demo")
    for statement in filter(str.strip, example.code.split(";")):
        assert rows(connection, statement)


def test_the_readmes_answer_is_the_demos(demo):
    query, answer = re.search(
        r"```sql\n(.*?)```\s+(\|.*?)\n\n", PAGES[ROOT / "README.md"], re.DOTALL
    ).groups()
    printed = [line.strip("| ").split(" | ") for line in answer.splitlines()[2:]]
    assert printed == [list(map(str, row)) for row in rows(demo, query)]


@each("python")
def test_python_runs(furnish, example):
    names = {}
    with chdir(furnish(example.code)):
        exec(example.code, names)
    assert names.keys() & {"result", "BUILDERS", "totals", "table", "found"}


@each("toml", where=lambda example: "[attach]" not in example.code)
def test_settings_suit_the_demo(tmp_path, example):
    assert "suspicious" not in popduck.check(copy_study(DEMO_STUDY, tmp_path, example.code))["severity"]


@each("toml", where=lambda example: "[attach]" in example.code)
def test_queries_suit_a_register_of_residents(tmp_path, example):
    (tmp_path / "study").mkdir()
    (tmp_path / "study/study.toml").write_text(example.code, "utf-8")
    (path,) = tomllib.loads(example.code)["attach"].values()
    with duckdb.connect(tmp_path / "study" / path) as register:
        register.execute("""
            create table places as select '01' as code, 'Pintail' as name, 'town' as level, '' as parent;
            create table residents as select '01' as code, 2025 as year, sex, age
            from range(101) as ages(age), unnest(['male', 'female']) as sexes(sex) where age != 97""")
    assert "suspicious" not in popduck.check(tmp_path / "study")["severity"]


@each("csv", where=lambda example: example.path.startswith("data/") and example.page.stem != "inputs")
def test_tables_suit_the_demo(tmp_path, example):
    settings = "[projections.p]\nlevel = 'municipality'\nbase_year = 2025\nhorizon = 2045\n"
    example.save(copy_study(DEMO_STUDY, tmp_path, settings))
    assert "suspicious" not in popduck.check(tmp_path)["severity"]


def test_the_smallest_tables_make_a_study(tmp_path):
    settings = "[projections.p]\nmethod = 'auto'\nlevel = 'municipality'\nbase_year = 2025\nhorizon = 2030\n"
    for example in examples("csv", page="inputs"):
        example.save(tmp_path)
    assert "suspicious" not in popduck.check(write_study(tmp_path, settings, {}))["severity"]


def test_a_studys_own_ids_are_downloaded(tmp_path):
    (example,) = examples("csv", page="downloads")
    example.save(tmp_path)
    ids = {entry.table: entry.id for entry in catalogue("ine", tmp_path)}
    assert ids["population"] == "68542" and "mortality" not in ids


def test_a_studys_own_words_are_read(tmp_path):
    write_small_study(tmp_path)
    for example in examples("csv", page="reading-files"):
        example.save(tmp_path)
    (file := tmp_path / "new.csv").write_text(
        "territory_id,year,sex,population\nT1,2025,Muži,4\nT1,2025,Ženy,5\n", "utf-8"
    )
    read = popduck.read(file, "population", study=tmp_path)
    assert dict(read.select("sex", "population").rows()) == {"male": 4, "female": 5}


@each("yaml", "jinja")
def test_dbts_files_are_quoted_from_the_project_that_test_package_builds(example):
    whole = (ROOT / "examples/dbt-package" / example.path).read_text("utf-8")
    assert " ".join(example.code.split()) in " ".join(whole.split())
