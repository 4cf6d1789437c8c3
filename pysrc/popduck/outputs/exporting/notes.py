"""The first sheet of a workbook: what its figures are, how they were made, and what to beware of."""

from collections.abc import Iterable, Iterator
from datetime import date

from popduck.outputs.caveats import about, caveats
from popduck.outputs.exporting.stored import stored_tables
from popduck.outputs.publication import PUBLISHED
from popduck.outputs.selection import Selection
from popduck.outputs.study import data_sources
from popduck.version import VERSION
from popduck.words import Words, day_in_words
from popduck.words.notes import translated

Line = tuple[str, str]
"""A label and its text. One with no text is a heading."""

_READING = ("whole_persons", "adjustment", "levels", "blanks", "uncertainty")
_PROJECTIONS = """
    select projection, level, base_year, horizon, method, preset, control,
        list(scenario order by scenario) as names
    from projections where {} group by all order by projection
"""
_DEFINED = "select indicator, name, formula, unit from indicator_catalogue where unit != 'people'"


def notes(
    selection: Selection, sheets: Iterable[tuple[str, str]], said: Words, author: str | None
) -> Iterator[Line]:
    """The lines of the sheet. `sheets` pairs each sheet's name with its table's."""
    book, page, tables = said["book"], said["page"], dict(sheets)
    yield selection.study["name"], ""
    yield from _heading(selection, said, author)
    descriptions = stored_tables(selection) | {name: book[f"holds_{name}"] for name in PUBLISHED}
    warnings, details = _caveats(selection, said)
    is_published = any(table in PUBLISHED for table in tables.values())
    sections = {
        book["sheets"]: [(sheet, descriptions[table] or table) for sheet, table in tables.items()],
        book["projections"]: list(_projections(selection, said)),
        page["quality"]: warnings,
        book["reading"]: [(book[key], book[f"{key}_text"]) for key in _READING if is_published],
        page["sources"]: list(_sources(selection, said)),
        book["formulas"]: [
            (said["indicators"].get(key, name), f"{formula} ({said['units'][unit]})")
            for key, name, formula, unit in selection.fetch(_DEFINED).rows()
            if "indicators" in tables.values()
        ],
        book["details"]: details,
    }
    for heading, lines in sections.items():
        if lines:
            yield "", ""
            yield heading, ""
            yield from lines


def _heading(selection: Selection, said: Words, author: str | None) -> Iterator[Line]:
    book = said["book"]
    if author:
        yield book["author"], author
    yield book["date"], date.today().isoformat()
    yield book["made_with"], f"popduck {VERSION}"
    yield book["reference_day"], book["counted_on"].format(day=day_in_words(selection.day, said))
    for label, chosen in (
        (said["page"]["territories"], selection.territories),
        (said["columns"]["series"], selection.series),
        (said["columns"]["scenario"], selection.scenarios),
        (said["columns"]["year"], selection.years),
    ):
        if chosen:
            listed = ", ".join(map(str, chosen[:30])) + f"… ({len(chosen)})" * (len(chosen) > 30)
            yield label, book["only"].format(listed=listed)


def _projections(selection: Selection, said: Words) -> Iterator[Line]:
    page = said["page"]
    for row in selection.fetch(_PROJECTIONS.format(selection.where("projection", "scenario"))).to_dicts():
        row["level"] = said["levels"].get(row["level"], row["level"])
        row["names"] = ", ".join(said["scenarios"].get(name, name) for name in row["names"])
        control = page["control_observed" if row["control"] == "observed" else "control_partial"]
        row["control"] = said["series"].get(row["control"], row["control"])
        sentences = (
            said["book"]["projection"].format(**row),
            said["methods"][row["method"]],
            row["preset"] and page["preset"].format(name=said["presets"][row["preset"]]),
            row["control"] and control.format(**row),
        )
        yield said["series"].get(row["projection"], row["projection"]), " ".join(filter(None, sentences))


def _caveats(selection: Selection, said: Words) -> tuple[list[Line], list[Line]]:
    """A plain sentence for each kind, and then every case."""
    rows, everywhere = caveats(selection), said["book"]["everywhere"]
    plain = []
    for (kind,), own in rows.group_by("kind", maintain_order=True):
        names = own["name"].fill_null(everywhere).unique(maintain_order=True)
        label = ", ".join(names[:3]) + f"… ({len(names)})" * (len(names) > 3)
        plain.append((label, said["notes"].get(kind) or said["notes"][own["severity"][0]]))
    cases = [(about(row, said), translated(row, said)) for row in rows.to_dicts()]
    return plain, cases


def _sources(selection: Selection, said: Words) -> Iterator[Line]:
    for source in data_sources(selection):
        cited = said["page"]["downloaded"].format(**source) if "address" in source else ""
        sentences = source["file"], cited, source["changed"] and said["page"]["changed"]
        yield said["inputs"][source["table"]], " · ".join(filter(None, sentences))
