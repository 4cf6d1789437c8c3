"""Writes how a file was read as the entry of `[files]` that states it."""

import json
import re
from collections.abc import Iterator
from typing import Any


def entry(name: str, pins: list[dict[str, Any]], stated: dict[str, Any]) -> Iterator[str]:
    """The lines of TOML that state a reading. `stated` are the options that were given."""
    tables: dict[tuple[object, ...], dict[str, Any]] = {}
    for pin in pins[1:]:  # two tables side by side share their rows, and so their entry
        other = tables.setdefault(place := (pin.get("sheet"), pin.get("heading_rows")), pin)
        tables[place] = _agreed([pin, other]) | {
            "columns": {} if other is not pin else pin.get("columns", {})
        }
    shared = _agreed([*tables.values()])
    given = {key: value for key, value in stated.items() if value and key != "tables"}
    columns = shared.get("columns", {}) | given.get("columns", {})
    yield from _section(f"[files.{_toml(name)}]", pins[0] | shared | given | {"columns": columns})
    for own in stated.get("tables") or (tables.values() if len(tables) > 1 else ()):
        yield from _section(
            f"[[files.{_toml(name)}.tables]]", {key: own[key] for key in own if key not in shared}
        )


def _agreed(pins: list[dict[str, Any]]) -> dict[str, Any]:
    return {
        key: value for pin in pins[:1] for key, value in pin.items() if all(p.get(key) == value for p in pins)
    }


def _section(heading: str, options: dict[str, Any]) -> Iterator[str]:
    yield from ("", heading, *(f"{key} = {_toml(value)}" for key, value in options.items() if value))


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_toml(key)} = {_toml(own)}" for key, own in value.items()) + " }"
    return re.sub(r'^"(#?\d+)-\1"$', r'"\1"', json.dumps(value, ensure_ascii=False))  # not 3-3, but 3
