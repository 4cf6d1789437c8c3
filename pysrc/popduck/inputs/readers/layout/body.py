"""The rows under a header: which are data, which are notes, and which label the rows beneath them."""

from itertools import groupby

import polars as pl

from popduck.inputs.readers.headings import column_of, role_of
from popduck.inputs.readers.labels.numbers import is_number
from popduck.inputs.readers.layout.header import Header, is_block_label, kind_of
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, Grid, numbered, spellings

_NOTES_SEARCHED = 300
_FILLED = pl.sum_horizontal(pl.all().is_not_null())


def unmerged(grid: Grid, cells: pl.DataFrame, header: Header, reading: Reading) -> pl.DataFrame:
    """A label that spans rows belongs to each. A figure does not: that would count it several times."""
    figures = (None, "value", *(figure.name for figure in reading.table.figures))
    for index, spans in groupby(sorted(grid.merged), key=lambda span: span[0]):
        if not 0 <= index < cells.width:
            continue
        role = role_of(header.rows[-1][index] or "", reading)
        texts = cells[:, index].to_list()
        for _, top, bottom in spans:
            if header.end <= top < len(texts) and (role not in figures or not is_number(texts[top] or "0")):
                texts[top : bottom + 1] = [texts[top]] * len(texts[top : bottom + 1])
        cells = cells.with_columns(pl.Series(cells.columns[index], texts, dtype=pl.String))
    return cells


def body_of(
    grid: Grid, cells: pl.DataFrame, header: Header, reading: Reading
) -> tuple[pl.DataFrame, pl.Series, list[str]]:
    """The data's cells and row numbers, and the notes below them. Rows of the wrong length are refused."""
    body = cells[header.end :]
    first = pl.coalesce(pl.all())
    repeats = pl.all_horizontal(
        pl.col(name).eq_missing(value and (spellings(value)[0] or None))
        for name, value in zip(cells.columns, header.rows[-1], strict=True)
    )
    is_comment = first.str.contains(r"^\s*(```|# )") & (_FILLED == 1)
    kept = body.select(((_FILLED > 0) & ~repeats & ~is_comment).fill_null(False)).to_series().arg_true()
    tail = [[cell for cell in row if cell] for row in body[kept.tail(_NOTES_SEARCHED)].rows()]
    count = _count_notes(tail, grid, reading)
    kept, notes = kept.head(len(kept) - count), [" ".join(row) for row in tail[len(tail) - count :]]
    if len(kept) < body.height:
        body = body[kept]
    rows = grid.rows[header.end :].gather(kept)
    if grid.widths is not None and len(kept):
        _check_widths(grid.widths[header.end :].gather(kept), body, rows, header, grid.is_cut, reading)
    return body, rows, notes


def _count_notes(tail: list[list[str]], grid: Grid, reading: Reading) -> int:
    """Notes start at a line that opens as one does, or else are the last lines that are a single text."""
    opened = [index for index, row in enumerate(tail) if _opens_notes(row, tail[index:], reading)]
    count = len(tail) - opened[0] if opened and all(len(row) <= 3 for row in tail[opened[0] :]) else 0
    for row in reversed(tail[: len(tail) - count]):
        is_stump = grid.is_cut and count == 0 and len(row[0].split()) < 4
        if len(row) > 1 or is_stump or kind_of(row[0], reading):
            break
        count += 1
    return count


def _opens_notes(row: list[str], rest: list[list[str]], reading: Reading) -> bool:
    if not reading.vocabulary.is_note(row[0]):
        return row[0].rstrip().endswith(":") and all(len(other) == 1 for other in rest)
    has_figure = any(map(is_number, row[1:]))
    return len(row) == 1 or ":" in row[0] or row[0].startswith("#") or (len(row) == 2 and not has_figure)


def _check_widths(
    widths: pl.Series, body: pl.DataFrame, rows: pl.Series, header: Header, is_cut: bool, reading: Reading
) -> None:
    needed = max(index for row in header.rows for index, cell in enumerate(row) if cell) + 1
    facts = pl.DataFrame({"width": widths, "row": rows, "filled": body.select(_FILLED).to_series()})
    extra = [pl.col(name).is_not_null() for name in body.columns[needed:]]
    if extra and not header.is_tidy:  # the last figure's flag has no heading
        extra[0] &= ~pl.nth(needed).str.contains(r"^\s*[a-z]{1,2}\s*$")
    beyond = body.select(pl.any_horizontal(pl.lit(False), *extra))
    is_last = pl.int_range(pl.len()) == pl.len() - 1
    # A hand-made list may leave out its empty last fields, but a table of figures does not.
    is_short = (pl.col("width") < needed) & (
        (is_last & (is_cut or bool(reading.table.figures)) & ((pl.col("width") < needed).mean() <= 0.5))
        | ((pl.col("filled") > 1) & (len(reading.table.figures) == 1))
    )
    is_long = beyond.to_series() if beyond.height == facts.height and len(header.rows) == 1 else pl.lit(False)
    faulty = facts.with_columns(is_last=is_last).filter(is_short | is_long)
    reading.findings.refuse_rows(
        faulty.with_columns(place=numbered("row", faulty["row"])),
        lambda row: (
            f"has {row['width']} fields where the headings have {needed}. "
            + (
                "A text or number with the separator in it needs quotation marks."
                if row["width"] > needed
                else "The file is truncated; download or copy it again."
                if row["is_last"]
                else "Is part of the row lost?"
            )
        ),
    )


def nested_labels(
    body: pl.DataFrame, rows: pl.Series, header: Header, reading: Reading
) -> tuple[pl.DataFrame, pl.Series, list[Field]]:
    """Repeat the labels that are given once for many rows. Those on rows of their own become fields."""
    body, rows, blocks = _blocks(body, rows, reading)
    body, kept, outer = _nested(
        _fill_down(body, header, reading), pl.int_range(len(rows), eager=True), header, reading
    )
    return body, rows.gather(kept), [*(Field("", one.gather(kept)) for one in blocks), *outer]


def _blocks(
    body: pl.DataFrame, rows: pl.Series, reading: Reading
) -> tuple[pl.DataFrame, pl.Series, list[pl.Series]]:
    """Take out the labels that stand over the figures of a block of rows, such as `Females` or `Persons`."""
    stub = next((column for column in body if column.count()), None)
    if stub is None:
        return body, rows, []
    alone = body.select(pl.when(_FILLED == 1, stub.is_null()).then(pl.coalesce(pl.all()))).to_series()
    known = [text for text in alone.drop_nulls().unique() if is_block_label([None, text], reading)]
    opens = alone.is_in(known).fill_null(False)
    if not opens[0]:
        return body, rows, []
    return body.filter(~opens), rows.filter(~opens), [alone.set(~opens, None).forward_fill().filter(~opens)]


def _nested(
    body: pl.DataFrame, rows: pl.Series, header: Header, reading: Reading
) -> tuple[pl.DataFrame, pl.Series, list[Field]]:
    stub = next((column for column in body if column.count()), None)
    if header.is_tidy or stub is None:
        return body, rows, []
    is_bare = body.select(_FILLED == 1).to_series() & stub.is_not_null()
    if not is_bare[0]:
        return body, rows, []
    labels: list[str | None] = stub.to_list()
    is_group = _groups(labels, is_bare.to_list(), reading)
    runs = pl.Series(is_group).rle().struct.unnest().filter("value")["len"].to_list()
    depth = max(runs, default=0)
    current: list[str | None] = [None] * depth
    outer, waiting = [], []
    for label, opens in zip(labels, is_group, strict=True):
        if opens:
            waiting.append(label)
        else:
            # A run of labels renews the innermost levels.
            current, waiting = current[: depth - len(waiting)] + waiting, []
            outer.append(current)
    keep = ~pl.Series(is_group)
    fields = [Field("", pl.Series([row[level] for row in outer], dtype=pl.String)) for level in range(depth)]
    return body.filter(keep), rows.filter(keep), fields


def _groups(labels: list[str | None], is_bare: list[bool], reading: Reading) -> list[bool]:
    """A label with no figures heads a group, unless it is like the labels that have figures."""
    leaves = {label for label, bare in zip(labels, is_bare, strict=True) if label and not bare}
    indents = {len(label) - len(label.lstrip()) for label in leaves}
    kinds = {kind_of(label, reading) for label in list(leaves)[:200]}

    def heads(label: str) -> bool:
        if min(indents, default=0) > 0:
            return len(label) - len(label.lstrip()) < min(indents)
        kind = kind_of(label, reading)
        is_total = reading.vocabulary.is_total(label)
        return is_total or (label not in leaves and (kind is None or kind not in kinds))

    verdicts = {label: heads(label) for label, bare in zip(labels, is_bare, strict=True) if label and bare}
    return [bare and verdicts.get(label or "", False) for label, bare in zip(labels, is_bare, strict=True)]


def _fill_down(body: pl.DataFrame, header: Header, reading: Reading) -> pl.DataFrame:
    """Pivot tables and merged cells give an outer label only where it changes."""
    required = {column.name for column in reading.table.columns if column.required and column.key}
    if not reading.table.figures or not body.height:
        return body
    for index, column in enumerate(body.get_columns()[:-2]):
        heading = header.rows[-1][index] or ""
        may_be_blank = column_of(heading, reading) not in (None, *required)
        is_label = not heading or role_of(heading, reading) not in (None, "flag", "value")
        if not column.count():
            continue
        if not is_label or (may_be_blank and not _blanks_repeat(body, column, header, reading)):
            break
        if not column[0] or 3 * column.null_count() < len(column) or (column == column.shift()).any():
            continue
        inner = body[:, index + 1].drop_nulls()
        has_labels = len(inner) and (heading or inner.str.contains(r"[^\d\s.,]").any())
        # The next column may be the codes of the labels after it.
        has_labels = has_labels or (len(inner) and body[:, index + 2].str.contains(r"\pL{2}").mean() == 1)
        if has_labels and body.select(_FILLED > 1).to_series().all():
            body = body.with_columns(column.forward_fill())
    return body


def _blanks_repeat(body: pl.DataFrame, column: pl.Series, header: Header, reading: Reading) -> bool:
    """A blank sex means both, unless that would make most of the rows that have one duplicates."""
    figures = (None, "value", *(figure.name for figure in reading.table.figures))
    headings = zip(body.columns, header.rows[-1], strict=True)
    labels = [
        name
        for name, heading in headings
        if heading and role_of(heading, reading, False) not in figures
        if not reading.vocabulary.means("columns", heading, "value")
    ]
    blanks = body.select(labels).filter(column.is_null())
    return bool(column[0]) and 2 * int(blanks.is_duplicated().sum()) > blanks.height
