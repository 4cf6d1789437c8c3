"""What the manual of a release showed keeps working. `names.txt` only grows, and `study/` is never edited."""

import inspect
import re
from pathlib import Path
from typing import get_args

import pydantic
import pytest
import typer

import popduck
import popduck.stable
from manual import GUIDES
from popduck.cli import app
from popduck.database.udfs import declared
from popduck.engine.builders import BUILDERS
from popduck.engine.methods import METHODS
from popduck.inputs.tables import TABLES
from popduck.study import Study
from popduck.study.scenarios import BUILT_IN_SCENARIOS
from studies import one, rows

HERE = Path(__file__).parent
COLUMNS = """
    select 'column ' || table_name || '.' || column_name || ' ' || lower(data_type) from duckdb_columns()
    where schema_name = 'main' and not internal"""
FUNCTIONS = """
    select 'sql ' || function_name || '(' || array_to_string(parameters, ', ') || ')' from duckdb_functions()
    where not internal"""


def study_keys(annotation, path):
    """Every key of the study file, and every word that a key takes."""
    if isinstance(annotation, type) and issubclass(annotation, pydantic.BaseModel):
        for name, field in annotation.model_fields.items():
            yield f"{path}.{name}"
            yield from study_keys(field.annotation, f"{path}.{name}")
    elif isinstance(annotation, str):
        yield f"{path} = {annotation}"
    for part in get_args(annotation):
        yield from study_keys(part, path)


def public_names(connection):
    yield from (name for query in (COLUMNS, FUNCTIONS) for (name,) in rows(connection, query))
    yield from (f"function {name}({', '.join(udf.parameters)})" for name, udf in declared().items())
    yield from study_keys(Study, "key ")
    for key, names in {"method": METHODS, **BUILDERS}.items():
        yield from (f"key .projections.{key} = {name}" for name in names)
    yield from (f"scenario {name}" for name in BUILT_IN_SCENARIOS)
    yield from (f"input {name}.{column.name}" for name, table in TABLES.items() for column in table.columns)
    for name, command in typer.main.get_command(app).commands.items():
        yield from (f"command {name} {flag}" for parameter in command.params for flag in parameter.opts)
    for module in (popduck, popduck.demography, popduck.stable):
        for name in module.__all__:
            yield f"python {module.__name__}.{name}"
            if inspect.isfunction(function := getattr(module, name)):
                yield from (
                    f"python {module.__name__}.{name}({key})"
                    for key in inspect.signature(function).parameters
                )


@pytest.fixture(scope="module")
def frozen(built):
    return built("released", HERE / "study")


def test_the_frozen_study_builds(frozen):
    query = "select count(distinct (projection, scenario)), max(year) from projected_totals"
    assert one(frozen, query) == (9, 2045)
    assert one(frozen, "select format_version from study") == 1


def extends(signature, released):
    """Whether a macro has only gained arguments at its end."""
    return released.startswith("sql ") and signature.startswith(released[:-1] + ", ")


def is_promised(name):
    """A function is promised once the manual shows a call of it. The reference shows every other name."""
    function = re.match(r"(?:sql |function |python popduck\.\w+\.)(\w+)", name)
    return not function or bool(re.search(rf"\b{function[1]}\(", GUIDES))


def test_no_public_name_disappears(frozen):
    released = set((HERE / "names.txt").read_text("utf-8").splitlines())
    present = set(public_names(frozen))
    assert [
        name for name in sorted(released - present) if not any(extends(now, name) for now in present)
    ] == []
    assert sorted(filter(is_promised, present - released)) == [], "add the new public names to names.txt"
