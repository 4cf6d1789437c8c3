"""An HTML report of a database's results, which works offline."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from datetime import date
from functools import partial
from mimetypes import guess_type
from os.path import relpath
from pathlib import Path
from typing import Any
from urllib.parse import quote

from babel.dates import format_date

from popduck.engine.executors import on_threads
from popduck.errors import Fault, PopduckError
from popduck.inputs.saving import replacing
from popduck.outputs.report.contents import Contents, Page
from popduck.outputs.report.document import document, embedded
from popduck.outputs.report.figures import packed
from popduck.outputs.report.pdf import printed
from popduck.outputs.report.splitting import pages
from popduck.outputs.selection import Progress, Selection, selected
from popduck.outputs.study import study_words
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
    progress: Progress = lambda _: None,
) -> Path:
    """Write the report to `out`. It opens in `language`, and readers can switch to any of `LANGUAGES`.

    One that is too large for a page gets further pages, in a folder beside `out` named as in `report_pages`.
    If `out` ends in `.pdf`, a browser prints the territory at which the report opens.
    `progress` is called with a line that says what is being done.
    """
    out = Path(out)
    common: dict[str, Any] = {"language": language, "version": VERSION, "author": author}
    common["logo"] = embedded(Path(logo)) if logo else None
    is_pdf, kind = out.suffix.lower() == ".pdf", guess_type(out.name)[0]
    with selected(database, territories, levels, projections, scenarios) as selection, ExitStack() as stack:
        drafts = {out: stack.enter_context(replacing(out, database))}
        if kind and not is_pdf and "html" not in kind:
            cause = "must end in .html or .pdf. For tables, use `popduck export`."
            raise PopduckError(Fault(str(out), "", cause))
        if selection.series:
            selection = replace(selection, series=[*selection.series, "observed"])
        front, parts = pages(selection)
        if is_pdf:
            selection, parts = replace(selection, territories=front), {}
        languages = {code: study_words(selection, code) for code in (*LANGUAGES, language)}
        common["words"] = {code: _for_the_page(selection, own) for code, own in languages.items()}
        others = {folder_of(out) / f"{quote(head, safe='')}.html": codes for head, codes in parts.items()}
        drafts |= {file: stack.enter_context(replacing(file, database)) for file in others}
        contents = Contents(selection, languages, progress)
        written = on_threads(partial(_html, common), _pages(contents, selection, {out: front} | others))
        for number, (draft, page) in enumerate(zip(drafts.values(), written, strict=True), start=1):
            progress(f"Writing page {number} of {len(drafts)}")
            draft.write_bytes(printed(page, str(out)) if is_pdf else page.encode())
    return out


def _pages(contents: Contents, selection: Selection, files: dict[Path, list[str]]) -> Iterator[Page]:
    """The contents of each file, with the addresses of the territories that are `elsewhere`."""
    homes = {code: file for file, codes in files.items() for code in codes}
    listed = selection.fetch("select territory_id, name, level from territories order by 1").rows()
    for file, codes in files.items():
        address = {other: quote(Path(relpath(other, file.parent)).as_posix()) for other in files}
        elsewhere = [(*row, address[home]) for row in listed if (home := homes.get(row[0], file)) is not file]
        data, rows = contents.page(codes)
        yield data | {"elsewhere": elsewhere}, rows


def _html(common: dict[str, Any], page: Page) -> str:
    data, rows = page
    fields, columns = packed(rows)
    return document(data | common | {"fields": fields}, columns=columns)


def _for_the_page(selection: Selection, said: Words) -> Words:
    dates = {
        "day": day_in_words(selection.day, said),
        "date": format_date(date.today(), "long", said["dates"]),
    }
    return {group: texts for group, texts in said.items() if group not in _UNUSED} | dates


def folder_of(report: Path) -> Path:
    """Where a large report has its further pages."""
    return report.with_name(f"{report.stem}_pages")
