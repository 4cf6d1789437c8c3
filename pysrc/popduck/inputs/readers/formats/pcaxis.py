"""Reads PC-Axis files: `KEYWORD[language]("variable")=values;` statements, then the cube's cells."""

import math
import re
from collections.abc import Sequence

import numpy as np
import polars as pl
from numpy.typing import NDArray

from popduck.inputs.readers import limits
from popduck.inputs.readers.findings import UnreadableError
from popduck.inputs.readers.formats.cubes import Dimension, attribute, cube_fields
from popduck.inputs.readers.sheet import Field, Sheet, check_size, coded, numbered

_STATEMENT = re.compile(
    r"""\s*([A-Za-z][\w-]*)\s*(\[[^\]]*\])?\s*(?:\(((?:"[^"]*"|[^")])*+)\))?\s*=((?:"[^"]*"|[^";])*+);"""
)
_DATA = re.compile(r"(?:^|;)\s*DATA\s*=", re.MULTILINE)
_TITLES = ("TITLE", "CONTENTS", "DESCRIPTION", "SUBJECT-AREA", "REFPERIOD")
_PERIODS_A_YEAR = {"A": 1, "H": 2, "Q": 4, "M": 12}

_MOST_FILLED = 1_000_000
"""In a larger cube with KEYS, the zeros are added only after the rows that are wanted have been chosen."""

Keywords = dict[tuple[str, str], list[str]]


def is_pcaxis(start: str) -> bool:
    """Whether a text opens with a PC-Axis statement."""
    return re.match(r'[A-Z][A-Z-]+(\[\w+\])?\s*=\s*("[^\n]*"|\w+)\s*[;,\n]', start) is not None


def declared_encoding(content: bytes) -> str | None:
    """The file's CODEPAGE, if that is one of ISO's or Windows'."""
    declared = re.search(
        rb'(?mi)^CODEPAGE\s*=\s*"(iso-8859-(?:1[013-6]|[1-9])|windows-125[0-8])"', content[:8000]
    )
    return declared[1].decode() if declared else None


def sheet(text: str) -> Sheet:
    """One row for each cell, in the file's main language."""
    data = _DATA.search(text)
    if not data:
        raise UnreadableError("has no DATA section. The file is truncated; download it again.")
    keywords = _keywords(text[: data.start() + 1])
    stub, heading = keywords.get(("STUB", ""), []), keywords.get(("HEADING", ""), [])
    dimensions = [_dimension(name, keywords) for name in stub + heading]
    body = text[data.end() :].rstrip()
    size = math.prod(dimension.size for dimension in dimensions)
    if any(keyword == "KEYS" for keyword, _ in keywords):
        cells, values = _keyed(body, dimensions, len(stub), keywords)
    else:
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
    places = numbered("value", cells + 1)
    sheet = Sheet(fields, places, titles, is_national=is_national, is_sparse=len(cells) < size)
    day = " ".join(keywords.get(("REFPERIOD", ""), []))
    return sheet.plus("REFPERIOD", day, "day") if day and not sheet.having("day") else sheet


def _keywords(head: str) -> Keywords:
    keywords: Keywords = {}
    position = 0
    while position < len(head):
        if statement := _STATEMENT.match(head, position):
            keyword, language, subject, value = statement.groups()
            if not language:
                if keyword.upper() == "HIERARCHIES":
                    value = ",".join(re.findall(r'"[^"]*"\s*:\s*"[^"]*"', value))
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
    periods = _periods(keywords.get(("TIMEVAL", name), []))
    values, codes = keywords.get(("VALUES", name)) or list(periods), keywords.get(("CODES", name), [])
    if not values:
        raise UnreadableError(f"lists no VALUES for its variable {name!r}.")
    codes = codes if len(codes) == len(values) else values
    labels = [
        coded(periods.get(value) or periods.get(code, code), value)
        for code, value in zip(codes, values, strict=True)
    ]
    label_of = dict(zip((*codes, *values), labels * 2, strict=True))
    role = "geo" if ("MAP", name) in keywords else None
    role = "measure" if keywords.get(("CONTVARIABLE", "")) == [name] else role
    # HIERARCHIES has been cut down to its pairs, "parent":"child".
    pairs = [label_of.get(item, item) for item in keywords.get(("HIERARCHIES", name), []) if item != ":"]
    eliminated = "".join(keywords.get(("ELIMINATION", name), []))
    categories = Field(
        name,
        pl.Series(labels, dtype=pl.String),
        "period" if ("TIMEVAL", name) in keywords else role,
        total=label_of.get(eliminated),
        parents=dict(zip(pairs[1::2], pairs[::2], strict=False)),
        adds_up=eliminated == "YES",
    )

    def by_content(keyword: str, role: str) -> list[Field]:
        if not any((keyword, value) in keywords for value in values):
            return []
        general = keywords.get((keyword, ""), [])
        return attribute(keyword, [" ".join(keywords.get((keyword, v), general)) for v in values], role)

    return Dimension(categories, [*by_content("UNITS", "unit"), *by_content("REFPERIOD", "day")])


def _periods(items: list[str]) -> dict[str, str]:
    """The periods of `TLIST(Q1),"20221","20222"` or `TLIST(Q1,"20221"-"20224")`, each as in `2022Q1`."""
    scale = re.match(r"TLIST\s*\(?\s*([AHQM])1", "".join(items[:2]))
    stamps = [item for item in items[1:] if item.isdecimal()]
    if not scale:
        return {}
    letter, count = scale[1], _PERIODS_A_YEAR[scale[1]]
    ends = re.fullmatch(r"(\d{4,6})-(\d{4,6})\)?", "".join(items[1:]).lstrip(")"))
    if ends:
        parts = [""] if count == 1 else [str(n + 1).zfill(len(str(count))) for n in range(count)]
        every = (f"{year}{part}" for year in range(int(ends[1][:4]), int(ends[2][:4]) + 1) for part in parts)
        stamps = [stamp for stamp in every if ends[1] <= stamp <= ends[2]]
    return {stamp: stamp[:4] + (stamp[4:] and letter + stamp[4:]) for stamp in stamps}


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
    sizes = [dimension.size for dimension in dimensions]
    check_size(math.prod(sizes))
    tokens, across = _tokens(body), math.prod(sizes[keys:])
    width = keys + across
    _check_count(len(tokens), math.ceil(len(tokens) / width) * width, body)
    row = np.zeros(len(tokens) // width, dtype=np.int64)
    for axis, name in enumerate(dimension.categories.heading for dimension in dimensions[:keys]):
        listed = keywords.get(("".join(keywords.get(("KEYS", name), [])), name), [])
        lookup = {label: position for position, label in enumerate(listed)}
        given = tokens.gather_every(width, axis).str.strip_chars('"')
        if unlisted := set(given.unique()) - set(lookup):
            raise UnreadableError(f"{min(unlisted)!r} is not listed for the variable {name!r}.", "DATA")
        row = row * sizes[axis] + given.replace_strict(lookup).to_numpy()
    if len(np.unique(row)) < len(row):
        raise UnreadableError("has duplicate rows: the same keys open more than one.", "DATA")
    is_value = np.tile(np.arange(width) >= keys, len(row))
    if math.prod(sizes) <= _MOST_FILLED:
        values = pl.repeat("0", math.prod(sizes), eager=True)
        values.scatter((row[:, None] * across + np.arange(across)).ravel(), tokens.filter(is_value))
        return np.arange(len(values)), values
    if len(tokens) > _MOST_FILLED:
        is_value[width:] &= ~tokens[width:].is_in(["0", '"-"']).to_numpy()
    kept = np.flatnonzero(is_value)
    check_size(len(kept), limits.MOST_SPARSE_ROWS, "figures in a file with KEYS")
    return row[kept // width] * across + kept % width - keys, tokens.gather(kept)
