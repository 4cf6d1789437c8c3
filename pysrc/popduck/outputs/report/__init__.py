"""An HTML report of a database's results, which works offline."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from datetime import date
from mimetypes import guess_type
from os.path import relpath
from pathlib import Path
from urllib.parse import quote

from babel.dates import format_date

from popduck.database.opening import connect
from popduck.errors import Fault, PopduckError
from popduck.inputs.saving import replacing
from popduck.outputs.names import study_words
from popduck.outputs.report.contents import Contents
from popduck.outputs.report.document import document, embedded
from popduck.outputs.report.pdf import printed
from popduck.outputs.report.splitting import pages
from popduck.outputs.selection import Selection, select
from popduck.version import VERSION
from popduck.words import LANGUAGES, Words, day_in_words
from popduck.words.notes import SEVERITIES

_UNUSED = (*SEVERITIES, "terms", "columns", "sheets", "cells")
"""Groups of words that the page does not need."""


def write_report(
    database: str | Path,
    out: str | Path,
    *,
    language: str = "en",
    territories: Sequence[str] = (),
    levels: Sequence[str] = (),
    projections: Sequence[str] = (),
    scenarios: Sequence[str] = (),
    author: str | None = None,
    logo: str | Path | None = None,
) -> Path:
    """Write the report to `out`. It opens in `language`, and readers can switch to any of `LANGUAGES`.

    One that is too large for a page gets further pages, in a folder beside `out` named as in `report_pages`.
    If `out` ends in `.pdf`, a browser prints the territory at which the report opens.
    """
    out = Path(out)
    common = {"language": language, "version": VERSION, "author": author}
    common["logo"] = embedded(Path(logo)) if logo else None
    with connect(database) as connection, ExitStack() as drafts:
        front, kind = drafts.enter_context(replacing(out, database)), guess_type(out.name)[0]
        is_pdf = out.suffix.lower() == ".pdf"
        if kind and not is_pdf and "html" not in kind:
            raise PopduckError(
                Fault(str(out), "", "must end in .html or .pdf. For tables, use `popduck export`.")
            )
        selection = select(connection, database, territories, levels, projections, scenarios)
        if selection.series:
            selection = replace(selection, series=[*selection.series, "observed"])
        split = pages(selection, str(database))
        languages = {code: study_words(selection, code) for code in (*LANGUAGES, language)}
        said = {code: _for_the_page(selection, own) for code, own in languages.items()}
        parts = {} if is_pdf else split.parts
        files = {out: split.front} | {
            folder_of(out) / f"{quote(head, safe='')}.html": codes for head, codes in parts.items()
        }
        homes = {code: file for file, codes in files.items() for code in codes} if parts else {}
        listed = selection.fetch("select territory_id, name, level from territories order by 1").rows()
        contents = Contents(replace(selection, territories=split.front) if is_pdf else selection, languages)
        for file, codes in files.items():
            address = {other: quote(Path(relpath(other, file.parent)).as_posix()) for other in files}
            elsewhere = [(*row, address[homes[row[0]]]) for row in listed if homes.get(row[0], file) != file]
            data, columns = contents.page(codes)
            page = document(data | common | {"words": said, "elsewhere": elsewhere}, columns=columns)
            draft = front if file == out else drafts.enter_context(replacing(file, database))
            draft.write_bytes(printed(page, str(out)) if is_pdf else page.encode())
    return out


def _for_the_page(selection: Selection, said: Words) -> Words:
    dates = {
        "day": day_in_words(selection.day, said),
        "date": format_date(date.today(), "long", said["dates"]),
    }
    return {group: texts for group, texts in said.items() if group not in _UNUSED} | dates


def folder_of(report: Path) -> Path:
    """Where a large report has its further pages."""
    return report.with_name(f"{report.stem}_pages")
