"""Makes the table `territories`: from a list that gives the tree, or from the codes in any Spanish file."""

import re
from collections import Counter
from collections.abc import Iterable

import polars as pl

from popduck.inputs.readers.columns.chains import place_chains
from popduck.inputs.readers.findings import UnreadableError
from popduck.inputs.readers.headings import PLACE_ROLES
from popduck.inputs.readers.labels.territories import SPAIN, Named, spain, spanish_region
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Sheet
from popduck.inputs.tables import TABLES

_WHOLE_PROVINCE = 0.97
"""The share of today's municipalities that a list must have to be a whole province of an earlier year."""


def named_places(sheet: Sheet, reading: Reading) -> list[Named]:
    """Every territory that a sheet names, with the official id where it is one of Spain's regions."""
    if not (fields := sheet.having(*PLACE_ROLES)):
        raise UnreadableError("names no territories.")
    found = []
    for chain in place_chains(fields, reading)[2]:
        if chain and not reading.vocabulary.means("words", chain[-1].name, "elsewhere"):
            found.append(chain[-1]._replace(code=spanish_region(chain[-1]) or chain[-1].code))
    return found


def tree_of(places: Iterable[Named], file: str) -> pl.DataFrame:
    """The places with the provinces, communities and country above them. Others have no parent."""
    rows: dict[str, tuple[str, str, str | None]] = {}
    for code, name, level in places:
        key = code or name
        if re.fullmatch(r"\d{5}", key) and key[:2] in spain() and level in ("", "municipality"):
            rows.setdefault(key, (name or key, "municipality", key[:2]))
            key = key[:2]
        if key not in spain():
            rows.setdefault(key, (name or key, level or "territory", None))
        while key in spain() and key not in rows:
            region = spain()[key]
            rows[key], key = (region.name, region.level, region.parent_id), region.parent_id or ""
    if all(key == SPAIN or key not in spain() for key in rows) and len(rows) > 1 and SPAIN in rows:
        rows[SPAIN] = (rows[SPAIN][0], next(row[1] for key, row in rows.items() if key != SPAIN), None)

    listed = Counter(parent for _, _, parent in rows.values())
    partial: set[str | None] = set()
    for key, region in sorted(
        spain().items(), key=lambda item: ("province", "community", "country").index(item[1].level)
    ):
        children = [child for child, other in spain().items() if other.parent_id == key]
        lacking = listed[key] < _WHOLE_PROVINCE * region.municipalities or any(
            child not in rows or child in partial for child in children
        )
        if listed[key] and lacking:
            partial.add(key)
    table = [(key, *row, None, key in partial, file, f"code {key}") for key, row in rows.items()]
    return pl.DataFrame(table, schema=TABLES["territories"].schema, orient="row")
