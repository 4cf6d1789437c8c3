"""Reads numbers, with their thousands marks, flags and missing-value marks."""

import re
from typing import NamedTuple

import polars as pl

from popduck.inputs.readers.vocabulary import Vocabulary

_FLAG = r"(?:\s+[bcdefimnprsuz]{1,4}|\s*[(\[](?:[a-zA-Z*]{1,3}|(?:[Nn]ote ?)?\d\d?)[)\]]|\s*[*¹²³⁰-⁹]+\)?)$"
_NEGATIVE = r"^\((\d[\d.,\s'’]*)\)$|^(\d[\d.,\s'’]*)[-−]$"
"""As accountants write it: `(1500)` or `1500-`."""
_MISSING = r"(?:[.…:*_?\-–—]+|:\s*[a-z]{1,3})"
_GROUPING = r"[\s'’]"
_LOOKS_NUMERIC = re.compile(rf"[-+−]?(?:\d[\d.,\s'’]*|[.,]\d+)(?:[eE][-+]?\d+)?\s?%?(?:{_FLAG})?")


def is_number(text: str) -> bool:
    """Whether a cell holds a number in any convention."""
    return _LOOKS_NUMERIC.fullmatch(text) is not None


def is_missing(text: str, vocabulary: Vocabulary) -> bool:
    """Whether a cell is a mark that stands where no value is given."""
    return re.fullmatch(_MISSING, text) is not None or vocabulary.means("words", text, "missing")


def is_figure(text: str, vocabulary: Vocabulary) -> bool:
    """Whether a cell could stand in a column of figures."""
    return is_number(text) or is_missing(text, vocabulary) or re.match(_NEGATIVE, text) is not None


class Readings(NamedTuple):
    """The distinct cells of a column, read both ways. A reading is null where the cell does not allow it."""

    text: pl.Series
    by_mark: dict[str, pl.Series]
    flag: pl.Series


def readings(cells: pl.Series) -> Readings:
    """Read text cells with a dot as the decimal mark, and with a comma."""
    text = cells.unique(maintain_order=True).drop_nulls()
    trimmed = text.str.strip_chars().str.strip_prefix("'")
    flag = trimmed.str.extract(f"\\d({_FLAG})").str.strip_chars(" ()[]")
    bare = trimmed.str.replace(f"(\\d){_FLAG}", "${1}").str.normalize("NFKC")
    bare = (
        bare.str.replace(_NEGATIVE, "-${1}${2}").str.replace("^[−–]", "-").str.replace(r"(\d)\s*%$", "${1}")
    )
    return Readings(text, {".": _read(bare, ".", ","), ",": _read(bare, ",", ".")}, flag)


def _read(bare: pl.Series, decimal: str, thousands: str) -> pl.Series:
    grouping = f"(?:[{thousands}]|{_GROUPING})"
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:{grouping}\d{{3}})+)"
    is_valid = bare.str.contains(rf"^[-+]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)$")
    ordinary = bare.str.replace_all(grouping, "").str.replace(",", ".", literal=True)
    # With an exponent, either mark is a decimal one.
    scientific = bare.str.extract(r"^([-+]?\d*[.,]?\d+[eE][-+]?\d+)$").str.replace(",", ".", literal=True)
    number = ordinary.zip_with(is_valid, scientific).cast(pl.Float64, strict=False)
    return pl.select(pl.when(number.is_finite()).then(number)).to_series()
