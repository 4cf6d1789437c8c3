"""Gathers what several columns say of a territory: its code and name, and those of the places above it."""

import re
from collections.abc import Sequence

import polars as pl

from popduck.inputs.readers import spain
from popduck.inputs.readers.labels.territories import LEVELS, Named, split_label
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import CODED, Field, label_of

WITHIN = (("province", "municipality"), ("state", "municipality"), ("state", "comarca"))


def place_chains(fields: Sequence[Field], reading: Reading) -> tuple[pl.Series, list[list[Named]]]:
    """Each row's position in a list of the ways in which the fields name a territory, from the top down."""
    # Of two columns of one kind, that with more labels is the lower level.
    fields = [_with_letter_codes(one, reading) for one in fields]
    fields.sort(key=lambda one: (len(one.labels), not one.is_called("country"), _has_codes(one)))
    indexes = pl.DataFrame({f"f{n}": one.index for n, one in enumerate(fields)})
    distinct = indexes.unique(maintain_order=True)
    row = indexes.join(distinct.with_row_index("chain"), on=indexes.columns, maintain_order="left")["chain"]
    depths = {one: _depth(one, fields) for one in fields}
    chains = [_chain(depths, positions, reading) for positions in distinct.rows()]
    _join_split_codes(chains, reading)
    if reading.is_spanish:
        filled = [chain for chain in chains if chain]
        for chain, named in zip(filled, spain.restored([c[-1] for c in filled], reading.known), strict=True):
            chain[-1] = named
    return row, chains


def is_whole(label: str | None, reading: Reading) -> bool:
    """Whether a label stands for all the file's territories together."""
    if label and reading.vocabulary.means("words", label, "whole"):
        return not (reading.known and reading.known.named(label))
    return reading.vocabulary.is_total(label_of(label))


def _with_letter_codes(one: Field, reading: Reading) -> Field:
    """`DEA` is a code among `DE1` and `DEA1`, or under a heading that SDMX keeps for codes."""
    bare = [label for label in one.named if CODED not in label]
    if one.role in ("code", "name") or not all(re.fullmatch(r"[A-Z\d][A-Z\d_]*", label) for label in bare):
        return one
    is_for_codes = one.is_called("geo", "ref area", "location")
    is_for_codes |= "code" in reading.vocabulary.mentions("columns", one.called)
    if not is_for_codes and all(map(str.isalpha, bare)):
        return one
    codes = {label for label in bare if not label.isdecimal()} - {"TOTAL"}
    return one.with_labels([f"{label}{CODED}{label}" if label in codes else label for label in one.labels])


def _has_codes(one: Field) -> bool:
    return len(one.named) > 1 and all(split_label(label).code for label in one.named[:20])


def _depth(one: Field, fields: Sequence[Field]) -> float:
    """Where a field goes in a chain. One of no stated level is above the levels that have more places."""
    if one.role in LEVELS:
        return LEVELS.index(one.role)
    size = len(one.labels), one.number
    is_above = any(other.role in LEVELS and (len(other.labels), other.number) > size for other in fields)
    return -1 if is_above else len(LEVELS)


def _chain(depths: dict[Field, float], positions: Sequence[int], reading: Reading) -> list[Named]:
    places: dict[str, tuple[float, Named]] = {}
    loose: dict[str, str] = {}
    for (one, depth), position in zip(depths.items(), positions, strict=True):
        role, label = one.role or "", one.labels[position]
        if label is None or role == "check_digit" or is_whole(label, reading):
            continue
        if role in ("code", "name"):
            loose[role] = label
            continue
        level = role if role in LEVELS else ""
        named, slot = split_label(label, level), level or str(one.number)
        _, before = places.get(slot, (depth, named))
        named = Named(
            max(before.code, named.code, key=str.isdecimal) or named.code, before.name or named.name, level
        )
        places[slot] = -1 if not level and reading.is_spanish and spain.region_id(named) else depth, named
    chain = [named for _, named in sorted(places.values(), key=lambda item: item[0])]
    if loose:
        code = split_label(loose.get("code", "")).code or loose.get("code", "")
        own = Named(code, loose.get("name", "")) if code else split_label(loose.get("name", ""))
        if chain and own.name and chain[-1].name == chain[-1].code:
            chain[-1] = chain[-1]._replace(name="")
        if chain and (not chain[-1].code or not own.code) and (not chain[-1].name or not own.name):
            chain[-1] = Named(chain[-1].code or own.code, chain[-1].name or own.name, chain[-1].level)
        else:
            chain.append(own)
    return chain


def _join_split_codes(chains: list[list[Named]], reading: Reading) -> None:
    """A place that is numbered within its state or province takes that code first: 7 and 1 make 07001."""
    for chain in chains:
        above = next(
            (p for p in chain[::-1] if p.level in ("state", "province") and p.code[:1].isdecimal()), None
        )
        if not above or (above.level, chain[-1].level) not in WITHIN or not chain[-1].code.isdecimal():
            continue
        own, upper = chain[-1].code, above.code.zfill(2)
        if len(own) > 3 and (above.level != "state" or own.lstrip("0").startswith(upper.lstrip("0"))):
            continue
        # The third digit of a French overseas department is also the first of its communes.
        joined = re.sub(r"^97\d$", "97", upper) + (own.zfill(3) if int(own) or above.level != "state" else "")
        if not reading.known or joined in reading.known.level or own not in reading.known.level:
            chain[-1] = chain[-1]._replace(code=joined)
