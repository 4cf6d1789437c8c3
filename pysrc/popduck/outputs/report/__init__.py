"""An HTML report of a database's results, which works offline."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from datetime import date
from os.path import relpath
from pathlib import Path
from urllib.parse import quote

from popduck.database.opening import connect
from popduck.inputs.saving import replacing
from popduck.outputs.report.contents import contents
from popduck.outputs.report.document import document, embedded
from popduck.outputs.report.splitting import pages
from popduck.outputs.selection import select
from popduck.version import VERSION
from popduck.words import LANGUAGES, Words, words
from popduck.words.notes import SEVERITIES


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
    """
    out = Path(out)
    common = {
        "language": language,
        "words": {code: _for_the_page(words(code)) for code in (*LANGUAGES, language)},
        "version": VERSION,
        "date": date.today().isoformat(),
        "author": author,
        "logo": embedded(Path(logo)) if logo else None,
    }
    with connect(database) as connection, ExitStack() as drafts:
        selection = select(connection, database, territories, levels, projections, scenarios)
        if selection.series:
            selection = replace(selection, series=[*selection.series, "observed"])
        split = pages(selection, str(database))
        files = {out: split.front} | {
            folder_of(out) / f"{quote(head, safe='')}.html": codes for head, codes in split.parts.items()
        }
        homes = {code: file for file, codes in files.items() for code in codes} if split.parts else {}
        listed = selection.fetch("select territory_id, name, level from territories order by 1").rows()
        for file, codes in files.items():
            draft = drafts.enter_context(replacing(file, database))
            address = {other: quote(Path(relpath(other, file.parent)).as_posix()) for other in files}
            elsewhere = [(*row, address[homes[row[0]]]) for row in listed if homes.get(row[0], file) != file]
            draft.write_text(
                document(contents(selection, codes) | common | {"elsewhere": elsewhere}), "utf-8"
            )
    return out


def _for_the_page(said: Words) -> Words:
    return {group: texts for group, texts in said.items() if group not in SEVERITIES}


def folder_of(report: Path) -> Path:
    """Where a large report has its further pages."""
    return report.with_name(f"{report.stem}_pages")
