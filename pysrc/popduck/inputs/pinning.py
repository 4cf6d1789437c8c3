"""Writes how a file was read as the entry of `[files]` that states it."""

import json
import re
from collections.abc import Iterator
from typing import Any

Options = dict[str, Any]


def entry(name: str, pins: list[Options], stated: Options) -> Iterator[str]:
    """The lines of TOML. `pins` are the file's and then each table's, and `stated` the options given."""
    by_place: dict[tuple[object, ...], list[Options]] = {}
    for pin in pins[1:]:  # two tables side by side share their rows, and so their section
        by_place.setdefault((pin.get("sheet"), pin.get("heading_rows")), []).append(pin)
    tables = {str(number): _agreed(own) for number, own in enumerate(by_place.values(), start=1)}
    shared = _agreed([*tables.values()])
    given = {key: value for key, value in stated.items() if value and key != "tables"}
    columns = shared.get("columns", {}) | given.get("columns", {})
    yield from _section(f"[files.{_toml(name)}]", pins[0] | shared | given | {"columns": columns})
    if len(tables) > 1 or stated.get("tables"):
        for key, own in (stated.get("tables") or tables).items():
            rest = {option: value for option, value in own.items() if value != shared.get(option)}
            yield from _section(f"[files.{_toml(name)}.tables.{_toml(key)}]", rest)


def _agreed(pins: list[Options]) -> Options:
    first = pins[0] if pins else {}
    return {key: value for key, value in first.items() if all(pin.get(key) == value for pin in pins)}


def _section(heading: str, options: Options) -> Iterator[str]:
    yield from ("", heading, *(f"{key} = {_toml(value)}" for key, value in options.items() if value))


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_toml(key)} = {_toml(own)}" for key, own in value.items()) + " }"
    return re.sub(r'^"(#?\d+)-\1"$', r'"\1"', json.dumps(value, ensure_ascii=False))  # not 3-3, but 3
