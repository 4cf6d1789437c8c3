"""Reads PC-Axis files: `KEYWORD[language]("variable")=values;` statements, then the cube's cells."""

import codecs
import math
import re
from collections.abc import Sequence

import numpy as np
import polars as pl
from numpy.typing import NDArray

from popduck.inputs.readers.findings import UnreadableError
from popduck.inputs.readers.sheet import Field, Sheet, check_size, coded, cube_fields, numbered

_STATEMENT = re.compile(
    r"""\s*([A-Za-z][\w-]*)\s*(\[[^\]]*\])?\s*(?:\(((?:"[^"]*"|[^")])*+)\))?\s*=((?:"[^"]*"|[^";])*+);"""
)
_DATA = re.compile(r"(?:^|;)\s*DATA\s*=", re.MULTILINE)
_TITLES = ("TITLE", "CONTENTS", "DESCRIPTION", "SUBJECT-AREA", "REFPERIOD")

Keywords = dict[tuple[str, str], list[str]]
Dimension = tuple[str, list[str], str | None]


def is_pcaxis(start: str) -> bool:
    """Whether a text opens with a PC-Axis statement."""
    return re.match(r'[A-Z][A-Z-]+(\[\w+\])?\s*=\s*("[^\n]*"|\w+)\s*[;,\n]', start) is not None


def declared_encoding(content: bytes) -> str | None:
    """The file's CODEPAGE, unless it has since been saved as UTF-8 or names no known encoding."""
    declared = re.search(rb'(?m)^CODEPAGE\s*=\s*"([\w-]+)"', content[:8000])
    if not declared:
        return None
    try:
        content.decode()
    except UnicodeDecodeError:
        try:
            name = codecs.lookup(declared[1].decode()).name
        except LookupError:
            return None
        return name if name.startswith(("iso", "cp")) else None
    return None


def sheet(text: str) -> Sheet:
    """One row for each cell, in the file's main language."""
    data = _DATA.search(text)
    if not data:
        raise UnreadableError("has no DATA section. The file is truncated; download it again.")
    keywords = _keywords(text[: data.start() + 1])
    stub, heading = keywords.get(("STUB", ""), []), keywords.get(("HEADING", ""), [])
    dimensions = [_dimension(name, keywords) for name in stub + heading]
    body = text[data.end() :].rstrip()
    if any(keyword == "KEYS" for keyword, _ in keywords):
        cells, values = _keyed(body, dimensions, len(stub), keywords)
    else:
        size = math.prod(len(labels) for _, labels, _ in dimensions)
        check_size(size)
        values = _tokens(body)
        _check_count(len(values), size, body)
        cells = np.arange(size)
    # A quoted dash is the format's sign for an exact zero; quoted dots are the kinds of missing value.
    values = values.replace('"-"', "0").str.strip_chars('"').str.replace(r"^(-?\d*\.\d+)$", "${1}e0")
    titles = [line for keyword in _TITLES for line in keywords.get((keyword, ""), []) if line]
    titles += [f"Units: {unit}" for unit in keywords.get(("UNITS", ""), [])]
    origin = " ".join(keywords.get(("SOURCE", ""), []) + keywords.get(("CONTACT", ""), []))
    is_national = "Instituto Nacional de Estad" in origin or keywords.get(("SUBJECT-CODE", "")) == ["null"]
    fields = [*cube_fields(dimensions, cells), Field("DATA", values, "value")]
    return Sheet(fields, numbered("value", np.arange(1, len(values) + 1)), titles, is_national=is_national)


def _keywords(head: str) -> Keywords:
    keywords: Keywords = {}
    position = 0
    while position < len(head):
        if statement := _STATEMENT.match(head, position):
            keyword, language, subject, value = statement.groups()
            if not language:
                keywords[keyword.upper(), next(iter(_items(subject or "")), "")] = _items(value)
            position = statement.end()
        else:
            # Notes with stray quotation marks are common, and none of them is needed.
            position = head.find("\n", position) + 1 or len(head)
    return keywords


def _items(value: str) -> list[str]:
    """Commas separate items; quoted pieces with none between them are one item cut to fit the line."""
    items = re.findall(r'(?:"[^"]*"\s*)+|[^",\s]+', value)
    return ["".join(re.findall(r'"([^"]*)"', item)) if item[0] == '"' else item for item in items]


def _dimension(name: str, keywords: Keywords) -> Dimension:
    labels, codes = keywords.get(("VALUES", name)), keywords.get(("CODES", name), [])
    if not labels:
        raise UnreadableError(f"lists no VALUES for its variable {name!r}.")
    if len(codes) == len(labels):
        labels = [coded(code, label) for code, label in zip(codes, labels, strict=True)]
    role = "measure" if keywords.get(("CONTVARIABLE", "")) == [name] else None
    return name, labels, "period" if ("TIMEVAL", name) in keywords else role


def _tokens(body: str) -> pl.Series:
    tokens = pl.Series([body]).str.extract_all(r'"[^"\n]*"|[^\s,;]+').explode()
    return tokens.drop_nulls()


def _check_count(found: int, expected: int, body: str) -> None:
    if found != expected:
        cause = "The file is truncated; download it again." if found < expected else "It has been altered."
        raise UnreadableError(f"has {found:,} values where its variables make {expected:,}. {cause}", "DATA")
    if not body.endswith(";"):
        raise UnreadableError("does not end with a semicolon, so its last value may be truncated.", "DATA")


def _keyed(
    body: str, dimensions: Sequence[Dimension], keys: int, keywords: Keywords
) -> tuple[NDArray[np.int64], pl.Series]:
    """In a file with KEYS each row opens with its stub's labels or codes, and rows left out are zero."""
    sizes = [len(labels) for _, labels, _ in dimensions]
    check_size(math.prod(sizes))
    tokens, across = _tokens(body), math.prod(sizes[keys:])
    width = keys + across
    _check_count(len(tokens), math.ceil(len(tokens) / width) * width, body)
    row = np.zeros(len(tokens) // width, dtype=np.int64)
    for axis, (name, _, _) in enumerate(dimensions[:keys]):
        listed = keywords.get(("".join(keywords.get(("KEYS", name), [])), name), [])
        lookup = {label: position for position, label in enumerate(listed)}
        given = tokens.gather_every(width, axis).str.strip_chars('"')
        if unlisted := set(given.unique()) - set(lookup):
            raise UnreadableError(f"{min(unlisted)!r} is not listed for the variable {name!r}.", "DATA")
        row = row * sizes[axis] + given.replace_strict(lookup).to_numpy()
    if len(np.unique(row)) < len(row):
        raise UnreadableError("has duplicate rows: the same keys open more than one.", "DATA")
    cells = (row[:, None] * across + np.arange(across)).ravel()
    values = pl.repeat("0", math.prod(sizes), eager=True)
    values.scatter(cells, tokens.filter(pl.Series(np.arange(len(tokens)) % width >= keys)))
    return np.arange(len(values)), values
