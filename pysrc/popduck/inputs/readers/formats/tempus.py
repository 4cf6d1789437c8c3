"""Reads the JSON of INE's Tempus service: a list of series, each with its labels and its observations."""

import re
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np
import polars as pl

from popduck.inputs.readers.formats.jsonstat import as_text
from popduck.inputs.readers.sheet import Field, Sheet, coded

_ANNUAL = (28, "A")


def sheet(series: list[dict[str, Any]]) -> Sheet:
    """One row for each observation."""
    labels = [_labels(one) for one in series]
    owners = np.repeat(np.arange(len(series)), [len(one["Data"]) for one in series])
    points = [point for one in series for point in one["Data"]]

    def each(texts: list[str | None]) -> pl.Series:
        return pl.Series(texts, dtype=pl.String)

    fields = [
        Field(variable, each([own.get(variable) for own in labels]).gather(owners))
        for variable in dict.fromkeys(variable for own in labels for variable in own)
    ]
    for key in ("Unidad", "Escala"):
        units = each([_name(one.get(f"T3_{key}") or one.get(key)) for one in series])
        fields.append(Field(key, units.gather(owners), "unit"))
    periods = each([_period(point) for point in points])
    if periods.is_not_null().any():
        fields.append(Field("Periodo", periods, "period"))
    values = each([None if point.get("Secreto") else as_text(point.get("Valor")) for point in points])
    places = each([f"series {one.get('COD') or number}" for number, one in enumerate(series, start=1)])
    return Sheet([*fields, Field("Valor", values, "value")], places.gather(owners), is_national=True)


def _labels(series: dict[str, Any]) -> dict[str, str]:
    """Each variable's category. A series downloaded without metadata has them only in its name."""
    if metadata := series.get("MetaData"):
        labels: dict[str, str] = {}
        for position, item in enumerate(metadata, start=1):
            variable = _name(item.get("T3_Variable") or item.get("Variable")) or f"variable {position}"
            labels[variable + " " * (variable in labels)] = coded(item.get("Codigo"), item["Nombre"])
        return labels
    name = series.get("Nombre", "").strip()
    parts = re.split(
        r"(?<!\bSta)(?<!\bSt)(?<!\b[A-Z])\.(?:\s+|$)"
        if name.endswith(".")
        else r", (?![A-Z]\w{0,2}'?(?:,|$))",
        name,
    )
    return {
        f"part {position} of the name": part for position, part in enumerate(filter(None, parts), start=1)
    }


def _name(item: Any) -> str | None:
    return as_text(item.get("Nombre") if isinstance(item, dict) else item)


def _period(point: dict[str, Any]) -> str | None:
    when = point.get("Fecha")
    if isinstance(when, int | float):
        # Milliseconds to midnight in Madrid, which is an hour or two before midnight in UTC.
        when = (datetime(1970, 1, 1, 12, tzinfo=UTC) + timedelta(milliseconds=when)).isoformat()
    is_annual = point.get("FK_Periodo", point.get("T3_Periodo")) in _ANNUAL
    if when and not is_annual:
        return str(when)[:10]
    return as_text(point.get("Anyo") or point.get("NombrePeriodo") or (when and when[:4]))
