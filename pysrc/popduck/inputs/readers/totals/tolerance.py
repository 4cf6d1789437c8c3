"""How far a total may be from the sum of its parts."""

import polars as pl


def differ(total: pl.Expr, parts: pl.Expr, cells: pl.Expr) -> pl.Expr:
    """Whether a total is further from `parts`, the sum of so many `cells`, than rounding explains.

    Half a person is always allowed. Where the cells may each have been rounded, so is the square root
    of their number: a total of 5,000 over 100 cells may be out by 10.5.
    """
    may_be_rounded = (cells > 2) & ((total % 1 != 0) | (total > 1000))
    return (total - parts).abs() > 0.5 + cells.sqrt() * may_be_rounded
