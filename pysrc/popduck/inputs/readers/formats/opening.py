"""Opens a file of any format as grids and sheets."""

import io
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import polars as pl

from popduck.inputs.readers.decoding import decode
from popduck.inputs.readers.findings import Findings, UnreadableError, option
from popduck.inputs.readers.formats import containers, delimited, frames, jsondata, offices, pcaxis, workbook
from popduck.inputs.readers.sheet import Grid, Sheet, check_size


def open_file(
    path: Path, encoding: str | None, findings: Findings, with_blanks: bool = False
) -> list[Grid | Sheet]:
    """Every table in a file. Where it is an archive of several files, each table is named after its own.

    `with_blanks` gives a blank row to each cell that JSON-stat omits.
    """
    members = list(containers.unpack(containers.read_bytes(path)))
    tables: list[Grid | Sheet] = []
    for member, content in members:
        try:
            for table in _open(content, encoding, findings, with_blanks):
                name = " ".join(filter(None, (member if len(members) > 1 else "", table.name)))
                tables.append(replace(table, name=name))
        except UnreadableError as error:
            raise UnreadableError(error.cause, ", ".join(filter(None, (member, error.place)))) from None
        except MemoryError:
            raise UnreadableError("is too large for this machine's memory. Split it by area.") from None
    if not tables:
        raise UnreadableError("is empty." if members else "the archive holds no data file.")
    return _joined(tables)


def _joined(tables: list[Grid | Sheet]) -> list[Grid | Sheet]:
    """A cube that was downloaded in pieces is one table, so that a year's months or a total's parts meet."""
    cubes = [table for table in tables if isinstance(table, Sheet) and table.having("period")]
    outlines = {(*cube.titles, *(one.heading for one in cube.fields)) for cube in cubes}
    if len(cubes) < max(len(tables), 2) or len(outlines) > 1:
        return tables
    fields = [
        replace(
            alike[0],
            values=pl.concat(one.values for one in alike),
            total=next((one.total for one in alike if one.total), None),
            parents={child: parent for one in alike for child, parent in one.parents.items()},
        )
        for alike in zip(*(cube.fields for cube in cubes), strict=True)
    ]
    places = pl.concat(f"{cube.name}, " + cube.places for cube in cubes)
    return [replace(cubes[0], fields=fields, places=places, name="")]


def _open(
    content: bytes, encoding: str | None, findings: Findings, with_blanks: bool
) -> Iterator[Grid | Sheet]:
    if content.startswith(b"PAR1"):
        yield _parquet(content)
        return
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        yield from workbook.grids(content)
        return
    decoded, found = decode(content, encoding, declared := pcaxis.declared_encoding(content))
    start = decoded[:4000].lstrip()
    if not start:
        raise UnreadableError("is empty.")
    if "\0" in decoded.rstrip("\0") or start.startswith(("%PDF", "<!", "<?xml", "<html", "<HTML", "<table")):
        kind = "a web page or XML" if start.startswith("<") else "not a table in any format that is read"
        raise UnreadableError(f"is {kind}. Download it as CSV, Excel, PC-Axis or JSON.")
    if not (encoding or declared or found.startswith("utf") or decoded.isascii()):
        findings.pins[0]["encoding"] = found
        findings.note("encoding", encoding=found, option=option("encoding", "NAME"))
    if pcaxis.is_pcaxis(start):
        yield pcaxis.sheet(decoded)
    elif jsondata.is_json(start):
        yield from jsondata.sheets(decoded, with_blanks)
    else:
        yield offices.unfolded(delimited.grid(decoded))


def _parquet(content: bytes) -> Sheet:
    try:
        scan = pl.scan_parquet(io.BytesIO(content))
        check_size(scan.select(pl.len()).collect().item() * len(scan.collect_schema()))
        frame = scan.collect()
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError):
        raise UnreadableError("is a truncated or damaged Parquet file. Download or copy it again.") from None
    return frames.sheet(frame)
