"""Gathers what several columns say of a territory: its code and name, and those of the places above it."""

import re
from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from popduck.inputs.readers.labels.territories import (
    LEVELS,
    Named,
    spanish_region,
    split_label,
    without_check_digit,
)
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import CODED, Field, spellings

_UPPER = ("state", "province")
"""The levels whose codes of two digits go before the three of a place within them."""

_OVERSEAS = re.compile(r"^97\d$")
"""The third digit of a French overseas department is also the first of its communes."""


def place_chains(fields: Sequence[Field], reading: Reading) -> tuple[pl.Series, pl.Series, list[list[Named]]]:
    """Each distinct way in which the fields name a territory, as the places named from the top down.

    Also returns each row's position in that list, and the first row of each.
    """
    # Of two columns of one kind, that with more labels is the lower level.
    fields = sorted(
        (_with_letter_codes(one, reading) for one in fields),
        key=lambda one: (len(one.labels), not one.is_called("country"), _has_codes(one)),
    )
    indexes = pl.DataFrame({f"f{n}": one.index for n, one in enumerate(fields)})
    distinct = indexes.with_row_index("first").unique(indexes.columns, keep="first", maintain_order=True)
    row = indexes.join(distinct.with_row_index("chain"), on=indexes.columns, maintain_order="left")["chain"]
    depths = [_depth(one, fields) for one in fields]
    chains = [
        _chain(
            [
                (one.role or "", depth, one.labels[at])
                for one, depth, at in zip(fields, depths, positions, strict=True)
            ],
            reading,
        )
        for positions in distinct.drop("first").rows()
    ]
    _join_split_codes(chains)
    if not reading.vocabulary.language:
        _restore_spanish_codes(chains, reading)
    return row, distinct["first"], chains


def is_whole(label: str | None, reading: Reading) -> bool:
    """Whether a label stands for all the file's territories together."""
    if label is None:
        return False
    is_country = reading.vocabulary.means("words", label, "whole") and not (
        reading.known and reading.known.named(label)
    )
    return is_country or reading.vocabulary.is_total(spellings(label)[0])


def _with_letter_codes(one: Field, reading: Reading) -> Field:
    """`DEA` is a code among `DE1` and `DEA1`, or under a heading that SDMX keeps for codes."""
    bare = [label for label in one.named if CODED not in label]
    if one.role in ("code", "name") or not all(re.fullmatch(r"[A-Z\d][A-Z\d_]*", label) for label in bare):
        return one
    is_for_codes = any(map(one.is_called, ("geo", "ref area", "location")))
    is_for_codes |= "code" in reading.vocabulary.mentions("columns", one.called)
    if not is_for_codes and all(map(str.isalpha, bare)):
        return one
    codes = {label for label in bare if not label.isdecimal()} - {"TOTAL"}
    labels = [f"{label}{CODED}{label}" if label in codes else label for label in one.labels]
    return replace(one, values=one.spread(labels, pl.String))


def _has_codes(one: Field) -> bool:
    return len(one.named) > 1 and all(split_label(label).code for label in one.named[:20])


def _depth(one: Field, fields: Sequence[Field]) -> float:
    """Where a field goes in a chain. One of no stated level is above the levels that have more places."""
    if one.role in LEVELS:
        return LEVELS.index(one.role)
    size = len(one.labels), one.number
    is_above = any(other.role in LEVELS and (len(other.labels), other.number) > size for other in fields)
    return -1 if is_above else len(LEVELS)


def _chain(labels: list[tuple[str, float, str | None]], reading: Reading) -> list[Named]:
    places: dict[str, tuple[float, Named]] = {}
    loose: dict[str, str] = {}
    for position, (role, depth, label) in enumerate(labels):
        if label is None or role == "check_digit" or is_whole(label, reading):
            continue
        if role in ("code", "name"):
            loose[role] = label
            continue
        level = role if role in LEVELS else ""
        named, slot = split_label(label, level), level or f" {position}"
        _, before = places.get(slot, (depth, named))
        named = Named(before.code or named.code, before.name or named.name, level)
        places[slot] = -1 if not level and spanish_region(named) else depth, named
    chain = [named for _, named in sorted(places.values(), key=lambda item: item[0])]
    if loose:
        code = split_label(loose.get("code", "")).code or loose.get("code", "")
        own = (
            split_label(loose["name"]) if "name" in loose and not code else Named(code, loose.get("name", ""))
        )
        if chain and own.name and chain[-1].name == chain[-1].code:
            chain[-1] = chain[-1]._replace(name="")
        if chain and (not chain[-1].code or not own.code) and (not chain[-1].name or not own.name):
            chain[-1] = Named(chain[-1].code or own.code, chain[-1].name or own.name, chain[-1].level)
        else:
            chain.append(own)
    return chain


def _join_split_codes(chains: list[list[Named]]) -> None:
    """A place that is numbered within its state or province takes that code first: 7 and 1 make 07001."""
    for chain in chains:
        above = next(
            (one for one in reversed(chain) if one.level in _UPPER and one.code[:1].isdecimal()), None
        )
        for position, named in enumerate(chain):
            if above is None or not named.code.isdecimal() or len(named.code) > 3:
                continue
            if named.level == "municipality" or (above.level, named.level) == ("state", "comarca"):
                own = named.code.zfill(3) if int(named.code) or above.level != "state" else ""
                chain[position] = named._replace(code=_OVERSEAS.sub("97", above.code.zfill(2)) + own)


def _restore_spanish_codes(chains: list[list[Named]], reading: Reading) -> None:
    """Give municipalities the zero that they lost, and take off their check digits."""
    known = reading.known.level if reading.known else {}
    short = [
        (chain, position)
        for chain in chains
        for position, named in enumerate(chain)
        if named.level == "municipality" and re.fullmatch(r"\d{4}", named.code) and named.code not in known
    ]
    if not any(chain[position].code.startswith("0") for chain, position in short):
        for chain, position in short:
            chain[position] = chain[position]._replace(code=chain[position].code.zfill(5))
    codes = [chain[-1].code for chain in chains if chain and len(chain[-1].code) > 4]
    are_checked = all(len(code) in (5, 6) and without_check_digit(code.zfill(6)) for code in codes)
    if (
        are_checked
        and any(len(code) == 6 for code in codes)
        and not any(code in known for code in codes[:20])
    ):
        # Codes with a check digit are one figure longer, so those of five have lost a zero.
        for chain in chains:
            if chain and len(chain[-1].code) > 4:
                chain[-1] = chain[-1]._replace(code=chain[-1].code.zfill(6)[:5])
