"""Finds the kind that is the total of the others, such as `All households`, by its figures."""

import polars as pl

from popduck.inputs.readers import subtotals
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import shown
from popduck.inputs.readers.totals.breakdowns import differ

_NEAR = 0.02
"""A kind within this share of the sum of the others is warned of."""


def with_totals_unnamed(rows: pl.DataFrame, name: str, figure: str, reading: Reading) -> pl.DataFrame:
    """The rows with no label in the column `name` where they are its total, which is then kept only once."""
    count = [key for key in reading.table.keys if key not in (name, "age_from", "age_to")]
    label, own, others = pl.col(name), pl.col(figure), pl.col("others")
    sums = _unexplained(rows, count, name, figure).with_columns(
        others=own.sum().over(count) - own,
        cells=pl.sum("cells").over(count),
        step=pl.max_horizontal(
            1, *((own % step == 0).all().over(count) * step for step in (5, 10, 100, 1000))
        ),
    )
    gap = (own - others).abs()
    is_rounded = (gap <= pl.col("step") * pl.col("cells") / 2) & (gap <= own / 100) & (pl.col("step") > 1)
    verdicts = (
        sums.filter(pl.len().over(count) > 2, own > 0)
        .group_by(name, maintain_order=True)
        .agg(
            is_total=(~differ(own, others, pl.col("cells") - 1) | is_rounded).mean() > 0.5,
            is_near=(gap <= _NEAR * own).mean() > 0.5,
        )
    )
    totals = verdicts.filter("is_total")[name].to_list()
    for whole in totals:
        reading.note("subtotal-total", column=name, whole=shown(whole))
    for whole in verdicts.filter("is_near", ~pl.col("is_total"))[name]:
        reading.note("subtotal-near", column=name, whole=shown(whole))
    is_total = label.is_in(totals).fill_null(False)
    rows = rows.filter(~(is_total & label.has_nulls().over(count)))
    rows = rows.with_columns(pl.when(~is_total).then(label).alias(name))
    with reading.findings.catching():
        if (parts := _unexplained(rows, count, name, figure)).height:
            subtotals.check_no_subtotal(parts, name, name, count, figure, reading)
    return rows


def _unexplained(rows: pl.DataFrame, count: list[str], name: str, figure: str) -> pl.DataFrame:
    """Each kind's sum over ages, in the counts that have no stated total that their kinds add up to."""
    sums = rows.filter(~pl.col("is_margin")).group_by(*count, name, maintain_order=True)
    is_kind, own = pl.col(name).is_not_null(), pl.col(figure)
    stated, parts = (own.filter(wanted).sum().over(count) for wanted in (~is_kind, is_kind))
    return sums.agg(own.sum(), cells=pl.len()).filter(is_kind, (parts - stated).abs() > _NEAR * stated)
