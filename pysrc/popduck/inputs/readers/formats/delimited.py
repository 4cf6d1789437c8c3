"""Splits delimited text into a grid, keeping each row's line number and number of fields.

Table readers need a header on the first line and rows of one length, and do not say which rows were short.
So lines are split in bulk by polars, and only those with awkward quoting go through the csv module.
"""

import csv
import re
from collections import Counter
from collections.abc import Iterator

import polars as pl

from popduck.inputs.readers import limits
from popduck.inputs.readers.findings import UnreadableError
from popduck.inputs.readers.sheet import Grid, check_size

_SEPARATORS = ("\t", ";", "|", ",")
_SAMPLE = 400
_GAP = re.compile(r"  +")


def grid(text: str, inner_separator: str | None = None) -> Grid:
    """The cells of a CSV or TSV file."""
    check_size(text.count("\n"), limits.MOST_LINES, "lines")
    check_size(max(map(text.count, _SEPARATORS)) if len(text) > limits.MOST_CELLS else 0)
    lines = pl.Series([text.rstrip("\n")]).str.split("\n").explode()
    numbers = pl.int_range(1, len(lines) + 1, dtype=pl.UInt32, eager=True)
    if (is_empty := lines.str.strip_chars(" \t,;|") == "").sum() > 100_000:  # as a spreadsheet may pad it
        lines, numbers = (column.filter(~is_empty | (numbers <= _SAMPLE)) for column in (lines, numbers))
    declared = re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[0], re.IGNORECASE)
    if declared:
        lines[0] = ""
    separator = inner_separator or (declared[1] if declared else _separator(lines.head(_SAMPLE).to_list()))
    if separator != " ":
        most = lines.str.count_matches(separator, literal=True).sort()[-1]
        check_size(most, limits.MOST_COLUMNS, "columns")
    frame = _aligned(lines) if separator == " " else _split(lines, separator)
    widths = frame["fields"].list.len()
    width = int(widths.sort()[-1])
    check_size(width, limits.MOST_COLUMNS, "columns")
    check_size(width * frame.height)
    cell = [pl.col("fields").list.get(index, null_on_oob=True) for index in range(width)]
    cells = frame.select(pl.when(one != "").then(one).alias(f"c{index}") for index, one in enumerate(cell))
    if not inner_separator and (mark := _mark_within_cells(cells)):
        whole = cells.select(pl.concat_str(pl.all(), separator=separator, ignore_nulls=True)).to_series()
        return grid("\n".join(whole) + "\n", mark)
    rows = numbers[frame["row"] - 1]
    return Grid(cells, rows, separator=separator, widths=widths, is_cut=not text.endswith("\n"))


def _mark_within_cells(cells: pl.DataFrame) -> str | None:
    """A spreadsheet that expects another separator puts each line in one cell, and saves it so."""
    head = cells.head(_SAMPLE)
    alone = head.filter(pl.sum_horizontal(pl.all().is_not_null()) == 1)["c0"]
    found = {mark: alone.str.count_matches(mark, literal=True).ge(1).sum() for mark in ";\t"}
    return next((mark for mark, count in found.items() if count > max(1, head.height / 4)), None)


def _separator(lines: list[str]) -> str:
    """The one that cuts most lines into the same number of fields. Commas, as decimal marks, come last."""
    bare = [re.sub(r'"[^"]*"', "_", line) for line in lines if line.strip()]
    agreement = {}
    for separator in _SEPARATORS:
        counts = Counter(count for line in bare if (count := line.count(separator)))
        agreement[separator] = max(counts.values(), default=0) + counts.total()
    best = max(agreement.values())
    unmarked = [line for line in bare if not re.search(r"[\t;|]|,\D|^\S*,", line.strip())]
    for fields, count in Counter(len(_GAP.split(line.strip())) for line in unmarked).most_common(1):
        if fields > 2 and count > max(1, len(bare) / 2):
            return " "
    numeric = [line for line in unmarked if re.fullmatch(r" *[\d.+-]+(?: +[\d.+-]+){3,} *", line)]
    if 2 * len(numeric) >= len(bare) > 2:
        return " "
    if best == 0:
        gaps = Counter(len(line.split()) for line in bare).most_common(1)
        return " " if gaps and gaps[0][0] > 2 and gaps[0][1] > 1 else ","
    return next(separator for separator in _SEPARATORS if agreement[separator] >= 0.7 * best)


def _aligned(lines: pl.Series) -> pl.DataFrame:
    """Columns set apart by spaces: by two or more where that fits more lines. Titles above stay whole."""
    lines = lines.str.strip_chars()
    narrow = _split(lines.str.replace_all(" +", " "), " ")
    wide = _split(lines.str.replace_all(_GAP.pattern, "\t"), "\t")

    def fit(frame: pl.DataFrame) -> tuple[int, int]:
        counts = Counter(width for width in frame["fields"].list.len().head(_SAMPLE) if width > 2)
        return max(((count, width) for width, count in counts.items()), default=(0, 0))

    frame = wide if fit(wide)[0] > fit(narrow)[0] else narrow
    is_full = pl.col("fields").list.len() == fit(frame)[1]
    is_title = ~(is_full & is_full.shift(-1, fill_value=True)).cum_max() & is_full.any()
    whole = pl.concat_list(pl.lit(lines).gather(pl.col("row") - 1))
    return frame.with_columns(fields=pl.when(is_title).then(whole).otherwise("fields"))


def _split(lines: pl.Series, separator: str) -> pl.DataFrame:
    frame = pl.DataFrame({"line": lines}).with_row_index("row", offset=1)
    line, mark = pl.col("line"), f"\\x{{{ord(separator):x}}}"
    if not lines.str.contains('"', literal=True).any():
        return frame.select("row", fields=line.str.split(separator))
    field = f'(?:"[^"{mark}]*"|[^"{mark}]*)'
    is_simple = lines.str.contains(f"^{field}(?:{mark}{field})*$")
    awkward, continued = _quoted_rows(lines, (~is_simple).arg_true().to_list(), separator)
    simple = frame.filter(is_simple & ~frame["row"].is_in(continued)).select(
        "row", fields=line.str.replace_all('"', "", literal=True).str.split(separator)
    )
    return pl.concat([simple, pl.DataFrame(awkward, schema=simple.schema, orient="row")]).sort("row")


def _quoted_rows(
    lines: pl.Series, starts: list[int], separator: str
) -> tuple[list[tuple[int, list[str]]], list[int]]:
    """The row number and fields of the records that start on these lines, and the rows they run over."""
    texts: list[str] = lines.to_list() if starts else []
    rows: list[tuple[int, list[str]]] = []
    continued: list[int] = []

    def following(start: int) -> Iterator[str]:
        yield from (texts[index] + "\n" for index in range(start, len(texts)))
        raise csv.Error

    for start in starts:
        if continued and start < continued[-1]:
            continue
        reader = csv.reader(following(start), delimiter=separator, skipinitialspace=True)
        try:
            fields = next(reader)
        except csv.Error:
            cause = "a quotation mark opens here and never closes. Is the file truncated?"
            raise UnreadableError(cause, f"row {start + 1}") from None
        rows.append((start + 1, [re.sub(r'^="(.*)"$', r"\1", field) for field in fields]))
        continued += range(start + 2, start + reader.line_num + 1)
    return rows, continued
