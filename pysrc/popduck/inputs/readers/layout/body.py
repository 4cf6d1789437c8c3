"""The rows under a header: which are data, which are notes, and which label the rows beneath them."""

from dataclasses import replace
from itertools import groupby

import polars as pl

from popduck.inputs.readers.findings import Row
from popduck.inputs.readers.headings import column_of, role_of
from popduck.inputs.readers.labels.numbers import is_figure, is_number
from popduck.inputs.readers.layout.header import Header, is_block_label, kind_of
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, Grid

_NOTES_SEARCHED = 300
_FILLED = pl.sum_horizontal(pl.all().is_not_null())


def unmerged(grid: Grid, header: Header, reading: Reading) -> Grid:
    """A label that spans rows belongs to each. A figure does not: that would count it several times."""
    figures = (None, "value", *reading.table.figure_names)
    cells = grid.cells
    for index, spans in groupby(sorted(grid.merged), key=lambda span: span[0]):
        if not 0 <= index < cells.width:
            continue
        role = role_of(header.names[index], reading)
        texts = cells[:, index].to_list()
        for _, top, bottom in spans:
            is_below = header.data.start <= top < len(texts)
            if is_below and (role not in figures or not is_number(texts[top] or "0")):
                texts[top : bottom + 1] = [texts[top]] * len(texts[top : bottom + 1])
        cells = cells.with_columns(pl.Series(cells.columns[index], texts, dtype=pl.String))
    return replace(grid, cells=cells)


def body_of(grid: Grid, header: Header, reading: Reading) -> tuple[Grid, list[str]]:
    """The rows of data, and the notes below them. Rows of the wrong length are refused."""
    grid = replace(grid.taken(header.data), is_cut=grid.is_cut and not header.data.stop)
    repeats = pl.all_horizontal(pl.nth(at).eq_missing(cell) for at, cell in enumerate(header.rows[-1]))
    is_comment = pl.coalesce(pl.all()).str.contains(r"^\s*(```|# )") & (_FILLED == 1)
    kept = grid.cells.select((_FILLED > 0) & ~repeats & ~is_comment).to_series().arg_true()
    tail = [[cell.strip() for cell in row if cell] for row in grid.cells[kept.tail(_NOTES_SEARCHED)].rows()]
    count = _count_notes(tail, grid, reading)
    if len(kept) - count < len(grid.rows):
        grid = grid.taken(kept.head(len(kept) - count))
    if grid.widths is not None and len(grid.rows):
        _check_widths(grid, header, reading)
    return grid, [" ".join(row) for row in tail[len(tail) - count :]]


def _count_notes(tail: list[list[str]], grid: Grid, reading: Reading) -> int:
    """Notes start at a line that opens as one does, or else are the last lines that are a single text."""
    opened = [index for index, row in enumerate(tail) if _opens_notes(row, tail[index:], reading)]
    data = [at for at, row in enumerate(tail) if at not in opened and _is_like_data(row, reading)]
    count = len(tail) - next((at for at in opened if at > max(data, default=-1)), len(tail))
    for row in reversed(tail[: len(tail) - count]):
        is_stump = grid.is_cut and count == 0 and len(row[0].split()) < 4
        if len(row) > 1 or is_stump or kind_of(row[0], reading):
            break
        count += 1
    return count


def _is_like_data(row: list[str], reading: Reading) -> bool:
    is_long = len(row) > 3 and (" " not in row[-1] or is_number(row[1]))
    return is_long or (len(row) > 1 and is_figure(row[-1], reading.vocabulary))


def _opens_notes(row: list[str], rest: list[list[str]], reading: Reading) -> bool:
    if not reading.vocabulary.is_note(row[0]):
        return row[0].rstrip().endswith(":") and all(len(other) == 1 for other in rest)
    has_figure = any(map(is_number, row[1:]))
    return len(row) == 1 or ":" in row[0] or row[0].startswith("#") or (len(row) == 2 and not has_figure)


def _check_widths(body: Grid, header: Header, reading: Reading) -> None:
    needed = max(index for row in header.rows for index, cell in enumerate(row) if cell) + 1
    extra = [pl.col(name).is_not_null() for name in body.cells.columns[needed:] if len(header.rows) == 1]
    if extra and not header.is_tidy:  # the last figure's flag has no heading
        extra[0] &= ~pl.nth(needed).str.contains(r"^\s*[a-z]{1,2}\s*$")
    is_long = pl.any_horizontal(False, *extra)
    rows = body.cells.select(row=body.rows, width=body.widths, filled=_FILLED, long=is_long)
    # A hand-made list may leave out its empty last fields, but a table of figures does not.
    is_short, figures = pl.col("width") < needed, len(reading.table.figures)
    is_last = pl.col("row") == body.rows[-1]
    is_cut = is_last & (body.is_cut or figures > 0) & (is_short.mean() <= 0.5)
    is_faulty = pl.col("long") | (is_short & (is_cut | ((pl.col("filled") > 1) & (figures == 1))))

    def cause(row: Row) -> str:
        why = "The file is truncated; get it again." if row["row"] == body.rows[-1] else "Is part of it lost?"
        why = "A cell with the separator in it needs quotation marks." if row["width"] > needed else why
        return f"has {row['width']} fields where the headings have {needed}. {why}"

    reading.findings.refuse_rows(rows.filter(is_faulty).with_columns(place=pl.format("row {}", "row")), cause)


def nested_labels(body: Grid, header: Header, reading: Reading) -> tuple[Grid, list[Field]]:
    """Repeat the labels that are given once for many rows. Those on rows of their own become fields."""
    stub = next((pl.col(column.name) for column in body.cells if column.count()), None)
    if stub is None:
        return body, []
    # A label such as `Females` or `Persons` may stand over the figures of a block of rows.
    alone = body.cells.select(pl.when(_FILLED == 1, stub.is_null()).then(pl.coalesce(pl.all()))).to_series()
    known = [text for text in alone.drop_nulls().unique() if is_block_label([None, text], reading)]
    opens, outer = alone.is_in(known).fill_null(False), []
    if opens[0]:
        body, outer = body.taken((~opens).arg_true()), [alone.set(~opens, None).forward_fill().filter(~opens)]
    body = replace(body, cells=_fill_down(body.cells, header, reading))
    labels, is_bare = body.cells.select(stub, is_bare=(_FILLED == 1) & stub.is_not_null())
    if not header.is_tidy and is_bare.first():
        is_group = _groups(labels.to_list(), is_bare.to_list(), reading)
        kept = (~pl.Series(is_group)).arg_true()
        body, outer = body.taken(kept), [*(one[kept] for one in outer), *_levels(labels.to_list(), is_group)]
    return body, [Field("", one) for one in outer]


def _levels(labels: list[str | None], is_group: list[bool]) -> list[pl.Series]:
    """For each level of groups, the label that each other row stands under."""
    depth = max((len([*run]) for opens, run in groupby(is_group) if opens), default=0)
    current: list[str | None] = [None] * depth
    outer, waiting = [], []
    for label, opens in zip(labels, is_group, strict=True):
        if opens:
            waiting.append(label)
        else:
            # A run of labels renews the innermost levels.
            current, waiting = current[: depth - len(waiting)] + waiting, []
            outer.append(current)
    return [pl.Series(level, dtype=pl.String) for level in zip(*outer, strict=True)]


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
        heading = header.names[index]
        may_be_blank = column_of(heading, reading) not in (None, *required)
        is_label = not heading or role_of(heading, reading) not in (None, "flag", "value")
        is_named = [role_of(name, reading) for name in header.names[index : index + 2]] == ["code", "name"]
        if not column.count() or (is_named and not body[:, index + 1].has_nulls()):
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
    figures = (None, "value", *reading.table.figure_names)
    headings = zip(body.columns, header.names, strict=True)
    labels = [
        name
        for name, heading in headings
        if heading and role_of(heading, reading, False) not in figures
        if not reading.vocabulary.means("columns", heading, "value")
    ]
    blanks = body.select(labels).filter(column.is_null())
    return bool(column[0]) and 2 * int(blanks.is_duplicated().sum()) > blanks.height
