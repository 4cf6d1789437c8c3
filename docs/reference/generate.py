"""Writes the reference pages in this folder from the code: `make reference`."""

import inspect
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

import typer
import yaml
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from popduck.cli import app
from popduck.engine.methods import EVERY_METHODS_KEYS, METHODS
from popduck.inputs.tables import TABLES, Column
from popduck.study import Study
from popduck.study.projections import Projection

FOLDER = Path(__file__).resolve().parent
ROOT = FOLDER.parents[1]

KINDS = {
    "territory": "A code in `territories`",
    "text": "Text",
    "year": "A year",
    "integer": "A whole number",
    "date": "A date",
    "sex": "`male` or `female`",
    "age": "`7`, `5-9` or `85+`",
    "flag": "`true` or `false`",
    "count": "A number, 0 or more",
    "rate": "A rate per person",
    "probability": "From 0 to 1",
    "number": "Any number",
}


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A Markdown table, with each cell on one line."""
    cells = [[" ".join(cell.split()).replace("|", r"\|") for cell in row] for row in (headings, *rows)]
    first, *rest = (f"| {' | '.join(row)} |" for row in cells)
    return "\n".join([first, "|" + "---|" * len(headings), *rest])


def code(names: Iterable[object]) -> str:
    """Names in backticks, between commas."""
    return ", ".join(f"`{name}`" for name in names)


def parts(annotation: Any) -> Iterator[Any]:
    """A type, and every type that it is made of."""
    yield annotation
    for argument in get_args(annotation):
        yield from parts(argument)


def section_of(field: FieldInfo) -> type[BaseModel] | None:
    """The model of the TOML table that this field holds, if it holds one."""
    return next((p for p in parts(field.annotation) if inspect.isclass(p) and issubclass(p, BaseModel)), None)


def sections(model: type[BaseModel], path: str = "") -> Iterator[tuple[str, type[BaseModel]]]:
    """Each TOML table of a study file, with its model."""
    yield path, model
    own = inspect.get_annotations(model)
    for name, field in sorted(model.model_fields.items(), key=lambda item: item[0] not in own):
        if inner := section_of(field):
            named = ".NAME" if get_origin(field.annotation) is dict else ""
            yield from sections(inner, f"{path}.{name}{named}".lstrip("."))


def key_row(model: type[BaseModel], name: str, field: FieldInfo) -> list[str]:
    """A key, its default, and its meaning with the values that it takes."""
    if not field.description:
        raise ValueError(f"{model.__name__}.{name} needs a docstring, for the manual.")
    meaning, default = field.description, field.get_default(call_default_factory=True)
    literals = [part for part in parts(field.annotation) if get_origin(part) is Literal]
    if choices := [choice for literal in literals for choice in get_args(literal)]:
        meaning += f" {'Its keys are' if get_origin(field.annotation) is dict else 'One of'} {code(choices)}."
    limits = {bound: getattr(m, bound) for m in field.metadata for bound in ("ge", "le") if hasattr(m, bound)}
    if len(limits) == 2 and "year" not in name and name != "horizon":
        meaning += f" From {limits['ge']:,.10g} to {limits['le']:,.10g}."
    if model is Projection and name not in EVERY_METHODS_KEYS:
        methods = [method for method, takes in METHODS.items() if name in takes.keys + takes.own_keys]
        if methods == ["components"]:
            meaning += " Only for `components`."
        elif set(METHODS) - set(methods) == {"shares"}:
            meaning += " Not for `shares`."
    shown = json.dumps(round(default, 4) if isinstance(default, float) else default, default=str)
    stated = "required" if field.is_required() else "" if default in (None, [], {}) else f"`{shown}`"
    return [f"`{name}`", stated, meaning]


def study_keys() -> Iterator[str]:
    """From the pydantic models."""
    yield "# Study keys"
    yield (
        "Every key of `study.toml`. [The guide to studies](../study.md) shows them in use. `NAME` is a "
        "name that you choose. A hypothesis's targets, changes and factors can "
        "[vary over the years](../scenarios.md#hypotheses)."
    )
    for path, model in sections(Study):
        keys = [key_row(model, *item) for item in model.model_fields.items() if not section_of(item[1])]
        if keys:
            yield f"## `[{path}]`" if path else "## Top level"
            yield (model.__doc__ or "").partition("\n")[0]
            yield table(["Key", "Default", "Meaning"], keys)


def column_row(column: Column) -> list[str]:
    """An input column, whether it must be there, and what it holds."""
    holds = code(column.choices) or KINDS[column.kind]
    return [f"`{column.name}`", "yes" if column.required else "", holds, column.meaning]


def input_tables() -> Iterator[str]:
    """From the declarations that the readers and checks use."""
    yield "# Input tables"
    yield (
        "Every table that a study can have. Only `territories` and `population` are required. "
        "[The guide to data](../inputs.md) says which to add and where to put them."
    )
    yield " · ".join(f"[{name}](#{name})" for name in TABLES)
    for spec in TABLES.values():
        notes = [spec.description]
        if spec.one_of:
            notes.append(f"Each row gives one of {code(spec.one_of)}.")
        if spec.cohorts and spec.age:
            notes.append(f"[`cohort_age`](../inputs.md#dates-and-ages) may replace `{spec.age.name}`.")
        if spec.sparse and spec.age:
            notes.append("Ages that are left out count as zero.")
        yield f"## `{spec.name}`"
        yield " ".join(notes)
        yield table(["Column", "Required", "Holds", "Notes"], map(column_row, spec.columns))


def output_tables() -> Iterator[str]:
    """From dbt's YAML, which also gives the comments in the database."""
    blocks = "".join(file.read_text("utf-8") for file in ROOT.glob("models/**/*.md"))
    docs = dict(re.findall(r"{% docs (\w+) %}(.*?){% enddocs %}", blocks, re.DOTALL))

    def described(node: dict[str, Any]) -> str:
        text = re.sub(r"{{ *doc\(.(\w+).\) *}}", lambda found: docs[found[1]], node["description"])
        return " ".join(text.split())

    found: dict[str, dict[str, Any]] = {}
    for file in (*ROOT.glob("models/marts/**/*.yml"), *ROOT.glob("seeds/*.yml")):
        listed = yaml.safe_load(file.read_text("utf-8"))
        found |= {node["name"]: node for node in listed.get("models", []) + listed.get("seeds", [])}
    yield "# Output tables and columns"
    yield "Every table of the schema `main`. [The guide to tables](../tables.md) says where to start."
    yield " · ".join(f"[{name}](#{name})" for name in sorted(found))
    for name, node in sorted(found.items()):
        yield f"## `{name}`"
        yield described(node)
        rows = ([f"`{c['name']}`", c.get("data_type", "varchar"), described(c)] for c in node["columns"])
        yield table(["Column", "Type", "Meaning"], rows)


def commands() -> Iterator[str]:
    """From the command line's own help."""
    yield "# Commands"
    yield "Every command, with its arguments and options. `popduck COMMAND --help` prints the same."
    group: Any = typer.main.get_command(app)
    for name, command in sorted(group.commands.items()):
        yield f"## `popduck {name}`"
        yield command.help
        rows = []
        for given in command.params:
            is_option = given.param_type_name == "option"
            names = [*given.opts, *given.secondary_opts] if is_option else [given.name.upper()]
            default = "required" if given.required else f"`{given.default}`" if given.default else ""
            rows.append([code(names), default, given.help or ""])
        yield table(["Argument", "Default", "Meaning"], rows)


def pages() -> dict[Path, str]:
    """Each reference page, with the text that it should have."""
    notice = "<!-- Written by `make reference`. Edit the code that it describes, not this page. -->"
    return {
        FOLDER / f"{page.__name__.replace('_', '-')}.md": "\n\n".join([notice, *page()]) + "\n"
        for page in (study_keys, input_tables, output_tables, commands)
    }


if __name__ == "__main__":
    for page, text in pages().items():
        page.write_text(text, "utf-8")
