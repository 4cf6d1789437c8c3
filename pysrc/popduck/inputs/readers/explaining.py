"""Says what each column of a sheet was taken for."""

from collections.abc import Iterator

from popduck.errors import some
from popduck.inputs.readers.labels.territories import LEVELS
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


def mapping(sheet: Sheet) -> Iterator[str]:
    """A line for the sheet, one for each title, and one for each field with its number and some labels."""
    yield f"{sheet.name or 'table'}: {len(sheet.places):,} rows"
    yield from (f"  title: {title[:100]}" for title in dict.fromkeys(sheet.titles) if title)
    for one in sheet.fields:
        role = _MEANINGS.get(one.role or "", (one.role or "").replace("_", " "))
        heading = one.called if one.heading else "(no heading)"
        labels = map(str, one.values.drop_nulls().head(3)) if one.role == "value" else map(shown, one.named)
        yield f"  #{one.number:<3} {heading:<28} {role:<26} {some(labels, 3)}".rstrip()
