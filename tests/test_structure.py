"""The packages and the DAG run one way, as docs/architecture.md draws them."""

import ast
import re
from collections import Counter
from graphlib import TopologicalSorter

from popduck.engine.builders import BUILDERS
from popduck.inputs.tables import TABLES
from popduck.study.presets import PRESETS
from shared_data import ROOT

PACKAGE, MODELS = ROOT / "pysrc/popduck", ROOT / "models"
LAYERS = [
    "version",
    "errors",
    "words",
    "demography",
    "study",
    "engine",
    "inputs",
    "database",
    "building",
    "outputs",
    "cli",
]
ENTRY_POINTS = {"__init__", "__main__", "plugin", "stable"}
IMPORTERS = ("import_module", "__import__", "resolve_name")


def module_imports():
    """Each module of popduck, with the modules that it imports, by a statement or by a call."""
    files = {
        ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): file
        for file in PACKAGE.rglob("*.py")
    }
    for module, file in files.items():
        found = set()
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                found |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                inner = (f"{node.module}.{alias.name}" for alias in node.names)
                found |= {name if name in files else node.module for name in inner}
            elif isinstance(node, ast.Call) and ast.unparse(node.func).endswith(IMPORTERS):
                found |= {
                    one.value.partition(":")[0] for one in node.args[:1] if isinstance(one, ast.Constant)
                }
        yield module, found - {module}


def models():
    return {file: file.read_text("utf-8") for file in (*MODELS.rglob("*.sql"), *MODELS.rglob("*.py"))}


def test_a_package_imports_only_from_those_below_it():
    assert {path.stem for path in PACKAGE.iterdir()} - {"py", "__pycache__"} == {*LAYERS, *ENTRY_POINTS}
    for module, imports in module_imports():
        if (layer := [*module.split("."), ""][1]) in LAYERS:
            allowed = tuple(f"popduck.{name}" for name in LAYERS[: LAYERS.index(layer) + 1])
            assert [
                name for name in imports if name.startswith("popduck") and not name.startswith(allowed)
            ] == [], module


def test_no_imports_go_round_in_a_circle():
    assert list(TopologicalSorter(dict(module_imports())).static_order())


def test_the_engine_knows_no_tables():
    for module, imports in module_imports():
        if module.startswith(("popduck.engine", "popduck.demography")):
            assert {name.split(".")[0] for name in imports}.isdisjoint(
                {"polars", "pyarrow", "duckdb", "dbt"}
            ), module


def names_a_table(node):
    """Whether it compares a table's name with a text, takes that name apart, or looks it up."""
    if isinstance(node, ast.Compare):
        sides = [node.left, *node.comparators]
        texts = {
            part.value
            for side in sides
            for part in getattr(side, "elts", [side])
            if isinstance(part, ast.Constant)
        }
        sources = [ast.unparse(side) for side in sides]
        is_name = any(re.search(r"(^|\.)table$|^(name|each)$", source) for source in sources)
        return any(source.endswith("table.name") for source in sources) or (
            is_name and bool(texts & TABLES.keys())
        )
    taken_apart = (
        r"table(\.name)?\.(startswith|endswith|split|removeprefix|removesuffix)\(|\.get\([\w.]*table\.name"
    )
    return isinstance(node, ast.Call) and bool(re.search(taken_apart, ast.unparse(node)))


def test_an_input_table_is_known_by_its_declaration_and_never_by_its_name():
    for fault in (
        "reading.table.name in _STOCKS",
        'table == "dwellings"',
        'table.name.endswith("fertility")',
    ):
        assert names_a_table(ast.parse(fault, mode="eval").body)
    found = [
        f"{file.name}:{node.lineno}"
        for file in (PACKAGE / "inputs").rglob("*.py")
        for node in ast.walk(ast.parse(file.read_text("utf-8")))
        if names_a_table(node)
    ]
    assert found == []


def test_only_these_modules_import_dbt():
    users = {
        module for module, imports in module_imports() if any(name.startswith("dbt") for name in imports)
    }
    assert users == {
        "popduck.building.running",  # dbtRunner
        "popduck.database.plugin",  # BasePlugin
        "popduck.database.events",  # fire_event
        "popduck.building.dbt_internals",  # every private name
    }


def test_only_staging_reads_sources():
    """`input_relations` names one in a `do`, which reads nothing, so that a slim CI run selects it."""
    others = {
        file.stem: calls
        for file, text in models().items()
        if file.relative_to(MODELS).parts[0] != "staging" and (calls := re.findall(r"\S*\s*\bsource\(", text))
    }
    assert others == {"input_relations": ["do source("]}


def test_folders_of_models_form_no_cycle_and_refs_run_downward():
    folder = {file.stem: file.parent.relative_to(MODELS).parts for file in models()}
    folder |= {file.stem: ("staging", "seeds") for file in ROOT.glob("seeds/*.csv")}
    layers, used = ["loading", "staging", "intermediate", "marts"], {name: set() for name in folder.values()}
    for file, text in models().items():
        own = folder[file.stem]
        for package, name in re.findall(r"""\bref\(['"](\w+)['"](?:, ['"](\w+))?""", text):
            assert package == "popduck", f"{file.stem} could take a user's model called {package}"
            # In a loop, a ref is a prefix and one of the quoted words.
            looped = folder.keys() & {name + word for word in re.findall(r"'(\w+)'", text)}
            for each in [name] if name in folder or not looped else looped:
                assert layers.index(folder[each][0]) <= layers.index(own[0]), (file.stem, each)
                used[own] |= {folder[each]} - {own}
    assert list(TopologicalSorter(used).static_order())


def test_no_office_is_named_in_the_loop_or_in_a_shared_model():
    assert all(PRESETS.keys() <= named.keys() for named in BUILDERS.values())
    shared = [
        *(PACKAGE / "engine").glob("*.py"),
        *(PACKAGE / "database").rglob("*.py"),
    ]
    shared += [file for file in models() if file.parent.name not in PRESETS]
    named = rf"""['"]({"|".join(PRESETS)})['"]"""
    assert [file.name for file in shared if re.search(named, file.read_text("utf-8"))] == []


def test_no_two_classes_share_a_name():
    files = (ROOT / "pysrc").rglob("*.py")
    names = Counter(
        name for file in files for name in re.findall(r"^class ([A-Z]\w+)", file.read_text("utf-8"), re.M)
    )
    assert [name for name, count in names.items() if count > 1] == []


def test_every_model_and_data_test_is_fit_for_a_users_project():
    """There dbt's own materializations would name the file in a view, and could not run with --empty."""
    for file, text in models().items():
        kinds = set(re.findall(r"""materialized=['"](\w+)""", text))
        assert kinds <= {"popduck_table", "popduck_view", "per_projection"}, file.name
        assert kinds or file.suffix == ".sql", file.name
    for file in ROOT.glob("tests/data_tests/*.sql"):
        assert "{% call when_built() %}" in file.read_text("utf-8"), file.name
