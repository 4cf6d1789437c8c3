"""Opens what a service has sent."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from popduck.inputs.downloads.client import DownloadError
from popduck.inputs.readers.findings import Findings, UnreadableError
from popduck.inputs.readers.formats.opening import open_file
from popduck.inputs.readers.sheet import Sheet


def sheets_in(pieces: Iterable[Path], address: str, with_blanks: bool = True) -> Iterator[Sheet]:
    """The tables in these replies. One with the status 200 may still be a web page or half a table."""
    for piece in pieces:
        try:
            tables = open_file(piece, None, Findings(), with_blanks)
        except UnreadableError as error:
            raise DownloadError(address, f"the reply {error.cause}") from None
        sheets = [table for table in tables if isinstance(table, Sheet) and table.having("value")]
        if not sheets:
            raise DownloadError(address, "the reply holds no figures.")
        yield from sheets
