"""Reads the JSON of INE's Tempus service: a list of series, each with its labels and its observations."""

import re
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np
import polars as pl

from popduck.inputs.readers.formats.jsonstat import as_text
from popduck.inputs.readers.sheet import Field, Sheet, coded

_ANNUAL = (28, "A")
_PARTS: dict[Any, str] = {
    **{month: f"M{month:02}" for month in range(1, 13)},
    **{18 + quarter: f"T{quarter}" for quarter in range(1, 5)},
    **{25 + half: f"S{half}" for half in (1, 2)},
}
"""The service's ids for months, quarters and half-years."""
_MONTHS = {"M": 1, "T": 3, "Q": 3, "S": 6}


def sheet(series: list[dict[str, Any]]) -> Sheet:
    """One row for each observation."""
    labels = [_labels(one) for one in series]
    owners = np.repeat(np.arange(len(series)), [len(one["Data"]) for one in series])
    points = [point for one in series for point in one["Data"]]

    def each(texts: list[str | None]) -> pl.Series:
        return pl.Series(texts, dtype=pl.String)

    fields = []
    for variable in dict.fromkeys(variable for own in labels for variable in own):
        texts = each([own.get(variable) for own in labels]).gather(owners)
        fields.append(Field(variable if isinstance(variable, str) else "", texts))
    for key in ("Unidad", "Escala"):
        units = each([_name(one.get(f"T3_{key}") or one.get(key)) for one in series])
        fields.append(Field(key, units.gather(owners), "unit"))
    periods = each([_period(point) for point in points])
    if periods.is_not_null().any():
        fields.append(Field("Periodo", periods, "period"))
    values = each([None if point.get("Secreto") else as_text(point.get("Valor")) for point in points])
    places = each([f"series {one.get('COD') or number}" for number, one in enumerate(series, start=1)])
    return Sheet([*fields, Field("Valor", values, "value")], places.gather(owners), is_national=True)


def _labels(series: dict[str, Any]) -> dict[str | int, str]:
    """Each variable's category. A series without metadata has them only in its name, by position."""
    if metadata := series.get("MetaData"):
        labels: dict[str | int, str] = {}
        for position, item in enumerate(metadata, start=1):
            variable = _name(item.get("T3_Variable") or item.get("Variable")) or f"variable {position}"
            labels[variable + " " * (variable in labels)] = coded(item.get("Codigo"), item["Nombre"])
        return labels
    name = series.get("Nombre", "").strip()
    stop, comma = r"(?<!\bSta)(?<!\bSt)(?<!\b[A-Z])\.(?:\s+|$)", r", (?![A-Z]\w{0,2}'?(?:,|$))"
    return dict(enumerate(filter(None, re.split(stop if name.endswith(".") else comma, name))))


def _name(item: Any) -> str | None:
    return as_text(item.get("Nombre") if isinstance(item, dict) else item)


def _period(point: dict[str, Any]) -> str | None:
    when = point.get("Fecha")
    if isinstance(when, int | float):
        # Milliseconds to midnight in Madrid, which is an hour or two before midnight in UTC.
        when = (datetime(1970, 1, 1, 12, tzinfo=UTC) + timedelta(milliseconds=when)).isoformat()
    stated = point.get("FK_Periodo", point.get("T3_Periodo", point.get("Periodo")))
    stated = stated.get("Id") if isinstance(stated, dict) else stated
    if part := re.fullmatch(r"([MTQS])(\d\d?)", str(_PARTS.get(stated, stated))):
        first = (int(part[2]) - 1) * _MONTHS[part[1]] + 1
        if not when or str(when)[5:10] == f"{first:02}-01":
            return f"{str(when or point['Anyo'])[:4]}{part[0]}"
    if when and stated not in _ANNUAL:
        return str(when)[:10]
    return as_text(point.get("Anyo") or point.get("NombrePeriodo") or (when and when[:4]))
