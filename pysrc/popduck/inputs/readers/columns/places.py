"""Which territory each row is about."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np
import polars as pl

from popduck.errors import some
from popduck.inputs.readers import spain
from popduck.inputs.readers.columns.chains import is_whole, place_chains
from popduck.inputs.readers.findings import Findings, UnreadableError, firsts, option
from popduck.inputs.readers.headings import PLACE_ROLES, column_of
from popduck.inputs.readers.labels.territories import Named, clean_code, split_label
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, Sheet, shown
from popduck.words.notes import Phrase

WHOLE = "\ttotal"
"""Stands for the id of a row that is the total of the file's territories."""

_ELSEWHERE = "\telsewhere"

Found = Sequence[str | UnreadableError | None]
Chains = list[list[Named]]


def roles_of(sheet: Sheet, column: str) -> set[str]:
    """The roles of the fields that give one of the table's columns of territories."""
    if column == "territory_id":
        return {*PLACE_ROLES}
    end = {"from_id": "origin", "to_id": "destination"}.get(column, column.removesuffix("_id"))
    # A table of moves may name one end, and give the other simply as the territory.
    is_unnamed = not sheet.having(end, column) and sheet.having("origin", "destination")
    return {*PLACE_ROLES} if is_unnamed else {end, column}


def in_the_study(sheet: Sheet, reading: Reading) -> Sheet:
    """The rows of the territories that the options ask for, so that no fault in the others matters."""
    wanted, known = reading.options.territory, reading.known if reading.options.skip_unknown else None
    if not (wanted or known) or not sheet.having(*PLACE_ROLES, "origin", "destination"):
        return sheet
    for column in reading.table.places:
        ids = territory_ids(sheet, column, replace(reading, findings=Findings()))
        others = ids.filter(~ids.is_in([WHOLE, *known.level])).unique(maintain_order=True) if known else ()
        if wanted and column == "territory_id" and (ids == wanted).any():
            sheet = sheet.filter(ids.eq_missing(wanted))
        elif len(others):
            kept = ~ids.is_in([*others, WHOLE]).fill_null(False)
            wording = "dropped" if ids.filter(kept).count() else "dropped-no_territory_known"
            reading.note(wording, labels=[*others], why=Phrase("unknown_territory"))
            sheet = sheet.filter(kept)
        if sheet.places.is_empty():
            break
    return sheet


def territory_ids(sheet: Sheet, column: str, reading: Reading) -> pl.Series:
    """The id in each row for one of the table's columns. Rows about no territory have null."""
    roles = roles_of(sheet, column)
    fields = [one for one in sheet.having(*roles) if one.named or column_of(one.heading, reading)]
    if not fields and column != "territory_id":
        raise UnreadableError(f"has no column {column}.", columns=f"HEADING={column}")
    if not fields and sheet.having(*roles) and not reading.options.territory:
        raise UnreadableError("its column of territories is empty.", territory="ID")
    if not fields or all(is_whole(label, reading) for one in fields for label in one.labels):
        return sheet.constant(_implied(sheet, reading))

    fields = _in_the_studys_codes(fields, reading)
    if exact := [one for one in fields if column_of(one.heading, reading) == column]:
        row = exact[0].index
        found: Found = [_as_written(label, reading) for label in exact[0].labels]
        chains = [[split_label(label or "")] for label in exact[0].labels]
    else:
        row, chains = place_chains(fields, reading)
        found = [_resolve(chain, reading) for chain in chains]
        if len(found) == 1 and isinstance(found[0], UnreadableError) and reading.options.territory:
            found = [reading.options.territory]
        found = _without_sums(found, chains, row, sheet, reading)
    found = _without_namesakes(found, chains, reading)
    if faults := {at: key.cause for at, key in enumerate(found) if isinstance(key, UnreadableError)}:
        places = sheet.places.str.replace(r", column \d+$", "")  # which is that of a figure
        rows = pl.DataFrame({"at": row, "place": places}).filter(row.is_in(list(faults)))
        if numbers := [one for one in sheet.having("other") if "".join(one.named).isdecimal()]:
            cure = option("columns", f'"{numbers[0].called}=code"')
            hint = f"If {numbers[0].called!r} has the codes, give {cure}."
            faults = {at: f"{cause} {hint}" for at, cause in faults.items()}
        reading.findings.refuse_rows(firsts(rows, "at"), lambda fault: faults[fault["at"]])
    if _ELSEWHERE in found:
        reading.note("dropped-abroad")
    ids = [key if isinstance(key, str) and key != _ELSEWHERE else None for key in found]
    is_wanted = reading.is_spanish and (not reading.known or spain.SPAIN in reading.known.level)
    if is_wanted and spain.SPAIN not in ids and spain.has_every_province(ids):
        ids = [spain.SPAIN if key == WHOLE else key for key in ids]
    return pl.Series(ids, dtype=pl.String).gather(row)


def _without_sums(found: Found, chains: Chains, row: pl.Series, sheet: Sheet, reading: Reading) -> Found:
    """Leave out a name among codes that is no territory of its own, if it is the sum of those next to it."""
    is_coded = np.array([bool(chain and chain[-1].code) for chain in chains])
    figures = sheet.having("value", *reading.table.summable)
    if not reading.table.summable or not figures or is_coded.all() or not is_coded.any():
        return found
    digits = figures[0].values.cast(pl.String).str.replace_all(r"\D", "").cast(pl.Float64, strict=False)
    sums = np.bincount(row, digits.fill_null(0))
    reached = np.cumsum([0, *(sums * is_coded)])
    own = set(reading.known.level if reading.known else found) - set(compress(found, is_coded))
    strays = [at for at, key in enumerate(found) if isinstance(key, UnreadableError) or key not in own]
    spare = [
        at for at in strays if chains[at] and not is_coded[at] and sums[at] in abs(reached - reached[at])
    ]
    reading.note_dropped([chains[at][-1].name for at in spare], "sum_of_places")
    return [None if at in spare else key for at, key in enumerate(found)]


def _without_namesakes(found: Found, chains: Chains, reading: Reading) -> Found:
    """A bare name that a province shares with its capital is the province only among other provinces."""
    if not (known := reading.known):
        return found
    ids, checked = {key for key in found if isinstance(key, str)} & known.level.keys(), [*found]
    for at, (key, chain) in enumerate(zip(found, chains, strict=True)):
        if key not in ids or len(chain) != 1 or chain[0].code or chain[0].level or chain[0].name == key:
            continue
        name = chain[0].name
        others = [other for other in known.named(name) if other not in ids]
        if others and known.level[others[0]] in {known.level[one] for one in ids}:
            checked[at] = UnreadableError(f"{name!r} could be {some([key, *others])}. Give its code.")
        elif others and len(ids) == 1:
            level = known.level[str(key)]
            reading.note("territory-namesake", name=name, level=level, code=key, other=others[0])
    return checked


def _in_the_studys_codes(fields: list[Field], reading: Reading) -> list[Field]:
    """Of a file's several ways to name its places, leave out the codes that the study does not use."""
    if not (known := reading.known):
        return fields
    codes = [one for one in fields if one.role == "code" or _mentions_code(one, reading)]
    used = [one for one in codes if any({n, split_label(n).code} & known.level.keys() for n in one.named)]
    strange = [one for one in codes if one not in used]
    rest = [one for one in fields if one not in strange]
    finest = max((len(one.named) for one in strange), default=0)
    has_ids = any(len(one.named) >= finest and known.level.keys() & set(one.named) for one in rest)
    has_names = any(len(one.named) >= finest and all(map(known.named, one.named)) for one in rest)
    are_numbers = any(label.isdecimal() for one in strange for label in one.named)  # which may lack a zero
    return rest if has_ids or (has_names and not are_numbers) else fields


def _mentions_code(one: Field, reading: Reading) -> bool:
    return one.role == "territory" and reading.vocabulary.mentions("columns", one.called)[-1:] == ["code"]


def _as_written(label: str | None, reading: Reading) -> str | UnreadableError:
    """A column that is called an id holds ids, whatever they look like."""
    known = reading.known
    if label is None:
        return UnreadableError("the territory is empty.")
    if known and label in known.level:
        return label
    if is_whole(label, reading):
        return WHOLE
    label = clean_code(label)
    found = _resolve([split_label(label)], reading) if known else label
    return found if known and found in known.level else label


def _resolve(chain: list[Named], reading: Reading) -> str | UnreadableError:
    if not chain:
        return WHOLE
    named, known = chain[-1], reading.known
    if reading.vocabulary.means("words", named.name, "elsewhere"):
        return _ELSEWHERE
    region = reading.is_spanish and spain.region_id(named)
    if known is None:
        if region or named.code:
            return region or named.code
        hint = f", or {option('country', 'ES')} if it is in Spain" * bool(spain.region_id(named))
        return UnreadableError(f"{named.name!r} is a name with no code. Give --study to match it{hint}.")
    if region and (region in known.level or not (named.code in known.level or known.named(named.name))):
        return region
    if named.code in known.level:
        # Two levels may both be numbered from 1, and then only the name tells which is meant.
        ids = known.named(named.name) if named.name not in ("", known.name.get(named.code)) else []
        if ids and all(known.level[key] != known.level[named.code] for key in ids):
            cause = f"{named.name!r} is {ids[0]} in the study, and its code {named.code} is another place's."
            return UnreadableError(cause, sheet="NAME", labels="CODE=ID")
        return named.code
    is_id = named.name in known.level and (not named.code or named.name.endswith(f"-{named.code}"))
    if is_id and not known.named(named.name):
        return named.name
    if named.name in ("", named.code) and named.code.isalpha() and len(spelt := known.named(named.code)) == 1:
        return spelt[0]
    if named.code and len(padded := known.with_zeros(named.code)) == 1:
        reading.note("leading_zeros")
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
        return UnreadableError(f"{named.name!r} could be {some(found)}. Give its code.")
    if reading.options.skip_unknown:
        return named.name
    return UnreadableError(f"no territory is called {named.name!r}, and it has no code.", labels="NAME=ID")


def _implied(sheet: Sheet, reading: Reading) -> str:
    """The one territory of a file that has no column for it."""
    if reading.options.territory:
        return reading.options.territory
    named = {key for title in sheet.titles for key in (reading.known.named(title) if reading.known else ())}
    found = spain.implied_by(sheet) if reading.is_spanish else None
    if named and found in (None, spain.SPAIN):
        found = named.pop() if len(named) == 1 else None
    unknown = [one for one in sheet.having("other", "across") if len(one.named) > 1]
    if not found and unknown:
        one = max(unknown, key=lambda one: len(one.named))
        cause = f"has no column that is known to hold territories. {one.called!r} has {shown(one.named[0])}."
        raise UnreadableError(cause, columns=f'"{one.called}=territory_id"', territory="ID")
    if not found:
        raise UnreadableError("does not say which territory it is about.", territory="ID")
    reading.pin(territory=found)
    reading.note("territory", code=found, option=option("territory", "ID"))
    return found
