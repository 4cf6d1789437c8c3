"""Makes the table `territories`: from a list that gives the tree, or from the codes in any Spanish file."""

import re
from collections import Counter
from collections.abc import Iterable

import polars as pl

from popduck.inputs.readers import spain
from popduck.inputs.readers.columns.chains import place_chains
from popduck.inputs.readers.findings import UnreadableError
from popduck.inputs.readers.headings import PLACE_ROLES
from popduck.inputs.readers.labels.territories import Named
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
    for chain in place_chains(fields, reading)[1]:
        if chain and not reading.vocabulary.means("words", chain[-1].name, "elsewhere"):
            region = reading.is_spanish and spain.region_id(chain[-1])
            found.append(chain[-1]._replace(code=region or chain[-1].code))
    return found


def tree_of(places: Iterable[Named], file: str, is_spanish: bool) -> pl.DataFrame:
    """The places with, in Spain, the provinces, communities and country above them. Others have no parent."""
    regions = spain.regions() if is_spanish else {}
    rows: dict[str, tuple[str, str, str | None]] = {}
    for code, name, level in places:
        key = code or name
        if re.fullmatch(r"\d{5}", key) and key[:2] in regions and level in ("", "municipality"):
            rows.setdefault(key, (name or key, "municipality", key[:2]))
            key = key[:2]
        if key not in regions:
            rows.setdefault(key, (name or key, level or "territory", None))
        while key in regions and key not in rows:
            rows[key], key = regions[key][:3], regions[key].parent_id or ""
    if rows.keys() & regions.keys() == {spain.SPAIN} and len(rows) > 1:  # one country among others
        level = next(rows[key][1] for key in rows if key not in regions)
        rows[spain.SPAIN] = rows[spain.SPAIN][0], level, None

    listed = Counter(parent for _, _, parent in rows.values())

    def is_partial(key: str) -> bool:
        children = (child for child, region in regions.items() if region.parent_id == key)
        is_short = key in regions and listed[key] < _WHOLE_PROVINCE * regions[key].municipalities
        return key in listed and (is_short or any(one not in rows or is_partial(one) for one in children))

    table = [(key, *row, None, is_partial(key), file, f"code {key}") for key, row in rows.items()]
    return pl.DataFrame(table, schema=TABLES["territories"].schema, orient="row")
