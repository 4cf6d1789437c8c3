"""The first sheet of a workbook: what its figures are, and how they were made."""

from collections.abc import Iterable, Iterator

from popduck.errors import some
from popduck.inputs.readers.days import in_words
from popduck.inputs.shipped import VERSION
from popduck.outputs.exporting.tables import PUBLISHED, Publication

Line = tuple[str, str]
"""A label and its text. One with no text is a heading."""

_READING = {
    "Whole persons": (
        "Projected people are rounded so that age groups add up to their total, and territories to the one "
        "above them. A figure may therefore be a person away from its nearest whole number."
    ),
    "Adjustment": (
        "What births, deaths and migration leave unexplained: rounding, meeting a control and, in observed "
        "years, boundary changes and corrections to the register. Births and deaths add up over territories; "
        "net migration is rounded on its own."
    ),
    "Levels": "The sheets mix levels. Filter on one level before adding rows up.",
    "Blanks": "A blank is a figure that is not known, not a zero.",
    "Uncertainty": "A projection shows where its assumptions lead. The smaller the place, the less certain.",
}
_PROJECTIONS = """
    select projection, concat(
        'Projection of each ', level, ' from ', base_year, ' to ', horizon, '. Method: ', method,
        ', preset ' || preset, '.', ' Adds up to: ' || control || '.',
        ' Scenarios: ', string_agg(scenario, ', ' order by scenario), '.'
    )
    from projections where {} group by projection, level, base_year, horizon, method, preset, control
    order by projection
"""
_WARNINGS = """
    select concat(severity, ' × ', count(*)), min(message) from data_quality
    where severity != 'info' and (territory_id is null or {})
    group by severity, kind order by severity desc, kind
"""


def notes(publication: Publication, sheets: Iterable[tuple[str, str]]) -> Iterator[Line]:
    """The lines of the sheet. `sheets` pairs each sheet's name with its table's."""
    selection, sheets = publication.selection, list(sheets)
    yield selection.fetch("select name from study").item(), ""
    yield "Made with", f"popduck {VERSION}"
    yield "Reference day", f"People are counted on {in_words(selection.day)}."
    for label, chosen in (
        ("Territories", selection.territories),
        ("Series", selection.series),
        ("Scenarios", selection.scenarios),
        ("Years", selection.years),
    ):
        if chosen:
            yield label, f"Only {some(chosen, 30)}."
    descriptions = publication.stored_tables() | PUBLISHED
    defined = "select name, formula || ' (' || unit || ')' from indicator_catalogue where unit != 'people'"
    sections = {
        "Sheets": [(sheet, descriptions[table] or table) for sheet, table in sheets],
        "Projections": selection.fetch(_PROJECTIONS.format(selection.where("projection", "scenario"))).rows(),
        "Reading the figures": list(_READING.items()) if any(t in PUBLISHED for _, t in sheets) else [],
        "Data quality": selection.fetch(_WARNINGS.format(selection.where("territory_id"))).rows(),
        "Indicators": selection.fetch(defined).rows() if any(t == "indicators" for _, t in sheets) else [],
    }
    for heading, lines in sections.items():
        if lines:
            yield "", ""
            yield heading, ""
            yield from lines
