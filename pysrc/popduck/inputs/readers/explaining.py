"""Says what each column of a sheet was taken for."""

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
