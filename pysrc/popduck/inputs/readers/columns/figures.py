"""The numbers of each row: which measure they are, how they are written, and in what unit."""

import polars as pl

from popduck.errors import some
from popduck.inputs.readers.columns.labelled import note_dropped, refuse_labels
from popduck.inputs.readers.findings import UnreadableError, option
from popduck.inputs.readers.headings import column_of
from popduck.inputs.readers.labels.numbers import Readings, is_missing, readings
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, Sheet, shown, spellings
from popduck.inputs.tables import Column

_MEANINGS = {
    "population": ("population",),
    "births": ("births",),
    "deaths": ("deaths",),
    "marriages": ("marriages",),
    "immigration": ("immigrants", "migrants"),
    "emigration": ("emigrants", "migrants"),
    "moves": ("migrants", "immigrants", "emigrants"),
    "mortality": ("death_rate", "rate", "probability"),
    "fertility": ("fertility_rate", "rate"),
    "enrolment": ("pupils",),
    "levels": ("total_fertility", "mean_age_at_birth", "life_expectancy", "immigrants", "emigrants"),
    "components": ("births", "deaths", "immigrants", "emigrants", "net_migration"),
}
"""The measures that a table takes, by the last word of its name. Where it takes one, the first found."""

_MANY = ("levels", "components")


def choose_measure(sheet: Sheet, reading: Reading) -> tuple[Sheet, pl.Series | None]:
    """The rows that hold what the table wants and, if the file says, each one's measure."""
    kind = reading.table.name.split("_")[-1]
    wanted, meanings = _MEANINGS.get(kind, ()), None
    for position, one in enumerate(sheet.fields):
        if one.role != "measure" or column_of(one.heading, reading):
            continue
        one = sheet.fields[position]
        meant = {label: _measure(label, reading) for label in one.named}
        taken = [meaning for meaning in wanted if meaning in meant.values()][: None if kind in _MANY else 1]
        if wanted and not taken and any(meant.values()) and set(meant.values()) != {"population"}:
            raise UnreadableError(
                f"holds {some(map(shown, meant))}, not {reading.table.name.replace('_', ' ')}."
            )
        if taken:
            note_dropped(
                [label for label in meant if meant[label] not in taken], "it is another measure", reading
            )
            keep = one.where(lambda label: label is None or meant[label] in taken)  # noqa: B023
            meanings = one.spread([meant.get(label or "") for label in one.labels], pl.String).filter(keep)
            sheet = sheet.filter(keep)
    if meanings is None and wanted and sheet.having("value"):
        titled = [
            meaning for title in sheet.titles for meaning in reading.vocabulary.mentions("measures", title)
        ]
        if taken := [meaning for meaning in titled if meaning in wanted]:
            meanings = pl.repeat(taken[0], len(sheet.places), dtype=pl.String, eager=True)
        elif others := [meaning for meaning in titled if meaning not in ("other", "rate")]:
            message = f"By its title it holds {others[0].replace('_', ' ')}. Is it in the right place?"
            reading.findings.note("title", message, "suspicious")
    return sheet, meanings


def _measure(label: str, reading: Reading) -> str | None:
    mentioned = [
        word for text in spellings(label) for word in reading.vocabulary.mentions("measures", text, 2)
    ]
    return "other" if "other" in mentioned else next(iter(mentioned), None)


def numbers(sheet: Sheet, one: Field, column: Column, reading: Reading) -> pl.Series:
    """The field as numbers, null where none is given."""
    if one.values.dtype.is_numeric():
        return one.values.cast(pl.Float64).fill_nan(None)
    read = readings(one.values)
    number = read.by_mark[reading.options.decimal or _decimal_mark(sheet, one, read, column, reading)]
    marks = {" ".join(text.split()) for text in read.text.filter(number.is_null())} - {""}
    unread = {text for text in marks if not is_missing(text, reading.vocabulary)}
    refuse_labels(sheet, one, unread, lambda label: f"{label} is not a number.", reading)
    if flags := sorted(set(read.flag.drop_nulls())):
        reading.findings.note("flags", f"Figures flagged {some(flags)} are taken as they stand.")
    return one.values.replace_strict(read.text, number, default=None, return_dtype=pl.Float64)


def _decimal_mark(sheet: Sheet, one: Field, read: Readings, column: Column, reading: Reading) -> str:
    dot, comma = read.by_mark["."], read.by_mark[","]
    if dot.count() != comma.count():
        return "." if dot.count() > comma.count() else ","
    doubtful = read.text.filter((dot != comma).fill_null(False))
    if doubtful.is_empty():
        return "."
    mark = "." if doubtful.str.contains(".", literal=True).any() else ","
    bare = dot.filter((dot == comma).fill_null(False))
    is_plain_measure = column.name in ("area_km2", "value") and mark == "." and sheet.separator == ","
    if column.kind != "count" or (bare.abs() >= 1000).any() or is_plain_measure:
        return mark
    # Decimals come in fixed or in varying numbers; three on every figure but the small ones are thousands.
    is_grouped = len(doubtful) >= 10 and len(bare) >= 3
    is_spanish = not column_of(one.heading, reading) and (sheet.is_national or sheet.separator == ";")
    if is_grouped or (mark == "." and is_spanish) or (mark == "," and sheet.separator == ","):
        reading.findings.note(
            "thousands", f"{doubtful[0]} is read as thousands. Change that with {option('decimal', mark)}."
        )
        return "," if mark == "." else "."
    place = sheet.places[one.values.index_of(doubtful[0]) or 0]
    raise UnreadableError(
        f"{doubtful[0].strip()!r} could be a decimal or thousands, and nothing else in the file tells. "
        f"Say which mark starts the decimals with {option('decimal', '. or ,')}.",
        place,
    )


def in_persons(sheet: Sheet, values: pl.Series, column: Column, reading: Reading) -> pl.Series:
    """Rates per person, and counts in persons."""
    texts = [spellings(label)[0] for one in sheet.having("unit", "measure") for label in one.named]
    units = {unit for text in texts for unit in reading.vocabulary.mentions("units", text, 2)}
    titles = [title for title in sheet.titles if not reading.vocabulary.is_note(title)]
    units = units or {unit for title in titles for unit in reading.vocabulary.mentions("units", title)}
    if column.kind not in ("rate", "probability"):
        if "thousands" in units and column.kind == "count":
            reading.findings.note("unit", "Figures in thousands are multiplied by 1,000.")
            return (values * 1000).round(6)
        return values
    stated = {int(unit.removeprefix("per ")) for unit in units if unit.startswith("per ")}
    if len(stated) > 1 and not reading.options.per:
        raise UnreadableError(f"mixes units. Choose one with {option('select', 'HEADING=LABEL')}.")
    per = reading.options.per or next(iter(stated), None) or _evident_base(sheet, values, column, reading)
    if per != 1:
        reading.findings.note(
            "unit", f"Rates are taken to be per {per:,}. Change that with {option('per', 'N')}."
        )
    return values / per


def _evident_base(sheet: Sheet, values: pl.Series, column: Column, reading: Reading) -> int:
    """1,000 where the figures are impossible per person, and like any published table per thousand."""
    given = values.filter(values > 0).sort()
    if given.is_empty() or (column.kind == "probability" and not sheet.having("value")):
        return 1
    highest, middle = given[-1], given[len(given) // 2]
    if reading.table.name.endswith("mortality"):
        return 1000 if 5 < highest <= 2000 and middle > 0.2 else 1
    return 1000 if reading.table.name.endswith("fertility") and 20 < highest < 600 and middle > 1 else 1
