"""Which territory each row is about."""

import re
from collections.abc import Sequence

import polars as pl

from popduck.errors import some
from popduck.inputs.readers.findings import UnreadableError, option
from popduck.inputs.readers.headings import PLACE_ROLES, column_of
from popduck.inputs.readers.labels.territories import (
    LEVELS,
    SPAIN,
    Named,
    clean_code,
    spain,
    spanish_region,
    split_label,
    without_check_digit,
)
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, Sheet, spellings

WHOLE = "\ttotal"
"""Stands for the id of a row that is the total of the file's territories."""

_ELSEWHERE = "\telsewhere"


def territory_ids(sheet: Sheet, column: str, reading: Reading) -> pl.Series:
    """The id in each row for one of the table's columns. Rows about no territory have null."""
    roles: tuple[str, ...] = PLACE_ROLES if column == "territory_id" else (column.removesuffix("_id"), column)
    roles += {"from_id": ("origin",), "to_id": ("destination",)}.get(column, ())
    fields = [one for one in sheet.having(*roles) if one.named or column_of(one.heading, reading)]
    if not fields and column != "territory_id":
        raise UnreadableError(
            f"has no column {column}. Name one with {option('columns', 'HEADING=' + column)}."
        )
    if not fields and sheet.having(*roles) and not reading.options.territory:
        raise UnreadableError(f"its column of territories is empty. Give {option('territory', 'ID')}.")
    if not fields or all(_is_total(label, reading) for one in fields for label in one.labels):
        return pl.repeat(_implied(sheet, reading), len(sheet.places), dtype=pl.String, eager=True)

    if exact := [one for one in fields if column_of(one.heading, reading) == column]:
        row, firsts = exact[0].index, exact[0].index.arg_unique()
        firsts = firsts.gather(row.gather(firsts).arg_sort())
        found = [_as_written(label, reading) for label in exact[0].labels]
    else:
        row, firsts, chains = place_chains(fields, reading)
        found = [_resolve(chain, reading) for chain in chains]
    faults = [
        (sheet.places[first], key)
        for first, key in zip(firsts, found, strict=True)
        if isinstance(key, Exception)
    ]
    reading.findings.refuse_rows(
        pl.DataFrame([(place, str(error)) for place, error in faults], ["place", "cause"], orient="row"),
        lambda fault: fault["cause"],
    )
    if _ELSEWHERE in found:
        reading.findings.note("dropped", "Left out the rows for people who live abroad.")
    ids = [key if isinstance(key, str) and key != _ELSEWHERE else None for key in found]
    provinces = {key[:2] for key in ids if key and re.fullmatch(r"\d\d(\d{3})?", key)}
    if SPAIN not in ids and provinces == {key for key in spain() if key.isdecimal()}:
        is_wanted = reading.known is None or SPAIN in reading.known.level
        ids = [SPAIN if key == WHOLE and is_wanted else key for key in ids]
    return pl.Series(ids, dtype=pl.String).gather(row)


def place_chains(fields: Sequence[Field], reading: Reading) -> tuple[pl.Series, pl.Series, list[list[Named]]]:
    """Each distinct way in which the fields name a territory, as the places named from the top down.

    Also returns each row's position in that list, and the first row of each.
    """
    indexes = pl.DataFrame({f"f{n}": one.index for n, one in enumerate(fields)})
    distinct = indexes.with_row_index("first").unique(indexes.columns, keep="first", maintain_order=True)
    row = indexes.join(distinct.with_row_index("chain"), on=indexes.columns, maintain_order="left")["chain"]
    chains = [
        _chain([(one.role or "", one.labels[at]) for one, at in zip(fields, positions, strict=True)], reading)
        for positions in distinct.drop("first").rows()
    ]
    codes = [chain[-1].code for chain in chains if chain and len(chain[-1].code) > 4]
    is_own = reading.known and any(code in reading.known.level for code in codes[:20])
    are_checked = all(len(code) in (5, 6) and without_check_digit(code.zfill(6)) for code in codes)
    if not is_own and are_checked and any(len(code) == 6 for code in codes):
        # Codes with a check digit are one figure longer, so those of five have lost a zero.
        for chain in chains:
            if chain and len(chain[-1].code) > 4:
                chain[-1] = chain[-1]._replace(code=chain[-1].code.zfill(6)[:5])
    return row, distinct["first"], chains


def _is_total(label: str | None, reading: Reading) -> bool:
    return label is not None and reading.vocabulary.is_total(spellings(label)[0])


def _chain(labels: list[tuple[str, str | None]], reading: Reading) -> list[Named]:
    places: dict[str, Named] = {}
    loose: dict[str, str] = {}
    for position, (role, label) in enumerate(labels):
        if label is None or role == "check_digit" or _is_total(label, reading):
            continue
        if role in ("code", "name"):
            loose[role] = label
            continue
        named, slot = (
            split_label(label, role if role in LEVELS else ""),
            role if role in LEVELS else f" {position}",
        )
        before = places.get(slot, named)
        places[slot] = Named(before.code or named.code, before.name or named.name, named.level)
    rank = {level: depth for depth, level in enumerate(LEVELS)}
    chain = sorted(
        places.values(), key=lambda named: rank.get(named.level, -1 if spanish_region(named) else 99)
    )
    if loose:
        code = split_label(loose.get("code", "")).code or loose.get("code", "")
        own = (
            split_label(loose["name"]) if "name" in loose and not code else Named(code, loose.get("name", ""))
        )
        if chain and (not chain[-1].code or not own.code) and (not chain[-1].name or not own.name):
            chain[-1] = Named(chain[-1].code or own.code, chain[-1].name or own.name, chain[-1].level)
        else:
            chain.append(own)
    for position, named in enumerate(chain):
        above = next((one.code for one in chain[:position] if one.level == "province"), "")
        if named.level == "municipality" and named.code.isdecimal():
            if len(named.code) <= 3 and above.isdecimal():
                chain[position] = named._replace(code=above.zfill(2) + named.code.zfill(3))
            elif len(named.code) == 4 and not (reading.known and named.code in reading.known.level):
                chain[position] = named._replace(code=named.code.zfill(5))
    return chain


def _as_written(label: str | None, reading: Reading) -> str | ValueError:
    """A column that is called an id holds ids, whatever they look like."""
    known = reading.known
    if label is None:
        return ValueError("the territory is empty.")
    if known and label in known.level:
        return label
    if _is_total(label, reading):
        return WHOLE
    label = clean_code(label)
    found = _resolve([split_label(label)], reading) if known else label
    return found if known and found in known.level else label


def _resolve(chain: list[Named], reading: Reading) -> str | ValueError:
    if not chain:
        return WHOLE
    named, known = chain[-1], reading.known
    if reading.vocabulary.means("words", named.name, "elsewhere"):
        return _ELSEWHERE
    region = spanish_region(named)
    if region and (
        known is None or region in known.level or not (named.code in known.level or known.named(named.name))
    ):
        return region
    if named.code and (known is None or named.code in known.level):
        return named.code
    if known is None:
        hint = "Give --study, so that it can be matched against the study's territories."
        return ValueError(f"{named.name!r} is a name with no code. {hint}")
    if named.code and len(padded := known.with_zeros(named.code)) == 1:
        reading.findings.note("leading_zeros", "Codes had lost their leading zeros.", "repaired")
        return padded[0]
    if named.code and not region:
        return named.code
    found = known.named(named.name)
    above = _resolve(chain[:-1], reading) if len(found) > 1 else None
    found = [key for key in found if known.parent[key] == above] or found
    found = [key for key in found if known.level[key] == named.level] or found
    if len(found) == 1:
        return found[0]
    if found:
        return ValueError(f"{named.name!r} could be {some(found)}. Give its code.")
    if reading.options.skip_unknown:
        return named.name
    fix = option("labels", "NAME=ID")
    return ValueError(f"no territory is called {named.name!r}. Give its code, or match it with {fix}.")


def _implied(sheet: Sheet, reading: Reading) -> str:
    """The one territory of a file that has no column for it."""
    if reading.options.territory:
        return reading.options.territory
    known, found = reading.known, None
    for title in sheet.titles:
        if link := re.search(r"[?&]geo=(mun|prov):(\d+)", title):
            found = without_check_digit(link[2]) or link[2]
        elif re.search(r"[?&]geo=cat\b", title):
            found = "CA09"
    named = {key for title in sheet.titles for key in (known.named(title) if known else ())}
    regions = {spanish_region(Named("", title)) for title in sheet.titles} - {None}
    is_national = sheet.is_national or any(re.match("(?i)resultados nacionales", t) for t in sheet.titles)
    found = found or next((next(iter(ids)) for ids in (named, regions) if len(ids) == 1), None)
    found = found or (SPAIN if is_national and not named and not regions else None)
    if not found:
        raise UnreadableError(f"does not say which territory it is about. Give {option('territory', 'ID')}.")
    reading.findings.note(
        "territory", f"Taken to be about {found}. Change that with {option('territory', 'ID')}."
    )
    return found
