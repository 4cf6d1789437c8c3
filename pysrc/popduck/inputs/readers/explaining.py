"""Says what each column of a sheet was taken for, and writes the entry of `[files]` that states it."""

import json
import re
from collections.abc import Iterator
from typing import Any

from popduck.errors import some
from popduck.inputs.readers.headings import column_of, role_called
from popduck.inputs.readers.labels.territories import LEVELS
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Sheet, shown

_MEANINGS = {
    **{level: f"territory ({level})" for level in LEVELS},
    "comarca": "territory (county)",
    "code": "territory's code",
    "name": "territory's name",
    "period": "year or date",
    "value": "figures",
    "group": "nationality or birthplace",
    "part": "breakdown that adds up",
    "multiplier": "power of ten",
    "day": "day of the count",
    "ignore": "ignored",
    "other": "unknown",
    "across": "unknown",
}
Options = dict[str, Any]


def explain(sheet: Sheet, reading: Reading) -> None:
    """Record a line for the sheet, each title and each field, and pin what each column holds."""
    if (lines := reading.findings.mapping) is None:
        return
    lines.append(f"{sheet.name or 'table'}: {len(sheet.places):,} rows")
    lines += [f"  title: {title[:100]}" for title in dict.fromkeys(sheet.titles) if title]
    columns = {}
    for one in sheet.fields:
        role = one.role or ""
        is_own = reading.table.has(role) and not (reading.table.has("parent_id") or role == "value")
        heading = one.called if one.heading else "(no heading)"
        meaning = role if is_own else _MEANINGS.get(role, role)
        labels = map(str, one.values.drop_nulls().head(3)) if role == "value" else map(shown, one.named)
        lines.append(f"  #{one.number:<3} {heading:<28} {meaning:<26} {some(labels, 3)}".rstrip())
        word = column_of(one.heading, reading) or {"period": "year", "comarca": "county"}.get(role, role)
        is_alone = sum(other.is_called(one.called) for other in sheet.fields) == 1
        if role == role_called(word, reading) != "value" and one.named and one.heading:
            columns[one.called if is_alone else f"#{one.number}"] = word
    reading.pin(columns=columns | reading.findings.pins[-1].get("columns", {}))
    reading.pin(country="ES" if reading.is_spanish else None)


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
