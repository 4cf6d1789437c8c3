"""Which territory each row is about."""

import re
from dataclasses import replace

import polars as pl

from popduck.errors import some
from popduck.inputs.readers.columns.chains import is_whole, place_chains
from popduck.inputs.readers.findings import Findings, UnreadableError, option
from popduck.inputs.readers.headings import PLACE_ROLES, column_of
from popduck.inputs.readers.labels.territories import (
    SPAIN,
    Named,
    clean_code,
    spain,
    spanish_region,
    split_label,
    without_check_digit,
)
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, Sheet, shown
from popduck.words.notes import Phrase

WHOLE = "\ttotal"
"""Stands for the id of a row that is the total of the file's territories."""

_ELSEWHERE = "\telsewhere"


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
    for column in (column.name for column in reading.table.columns if column.kind == "territory"):
        ids = territory_ids(sheet, column, replace(reading, findings=Findings()))
        if wanted and column == "territory_id" and (ids == wanted).any():
            sheet = sheet.filter(ids.eq_missing(wanted))
        elif known and (
            others := [
                key
                for key in ids.unique(maintain_order=True)
                if key not in (None, WHOLE) and key not in known.level
            ]
        ):
            wording = "dropped" if ids.is_in(list(known.level)).any() else "dropped-no_territory_known"
            reading.findings.note(wording, labels=others, why=Phrase("unknown_territory"))
            sheet = sheet.filter(~ids.is_in([*others, WHOLE]).fill_null(False))
        if sheet.places.is_empty():
            break
    return sheet


def territory_ids(sheet: Sheet, column: str, reading: Reading) -> pl.Series:
    """The id in each row for one of the table's columns. Rows about no territory have null."""
    roles = roles_of(sheet, column)
    fields = [one for one in sheet.having(*roles) if one.named or column_of(one.heading, reading)]
    if not fields and column != "territory_id":
        raise UnreadableError(
            f"has no column {column}. Name one with {option('columns', 'HEADING=' + column)}."
        )
    if not fields and sheet.having(*roles) and not reading.options.territory:
        raise UnreadableError(f"its column of territories is empty. Give {option('territory', 'ID')}.")
    if not fields or all(is_whole(label, reading) for one in fields for label in one.labels):
        return pl.repeat(_implied(sheet, reading), len(sheet.places), dtype=pl.String, eager=True)

    fields = _in_the_studys_codes(fields, reading)
    if exact := [one for one in fields if column_of(one.heading, reading) == column]:
        row, firsts = exact[0].index, exact[0].index.arg_unique()
        firsts = firsts.gather(row.gather(firsts).arg_sort())
        found = [_as_written(label, reading) for label in exact[0].labels]
        chains = [[split_label(label or "")] for label in exact[0].labels]
    else:
        row, firsts, chains = place_chains(fields, reading)
        found = [_resolve(chain, reading) for chain in chains]
        if len(found) == 1 and isinstance(found[0], ValueError) and reading.options.territory:
            found = [reading.options.territory]
    found = _without_namesakes(found, chains, reading)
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
        reading.findings.note("dropped-abroad")
    ids = [key if isinstance(key, str) and key != _ELSEWHERE else None for key in found]
    provinces = {key[:2] for key in ids if key and re.fullmatch(r"\d\d(\d{3})?", key)}
    if SPAIN not in ids and provinces == {key for key in spain() if key.isdecimal()}:
        is_wanted = reading.known is None or SPAIN in reading.known.level
        ids = [SPAIN if key == WHOLE and is_wanted else key for key in ids]
    return pl.Series(ids, dtype=pl.String).gather(row)


def _without_namesakes(
    found: list[str | ValueError], chains: list[list[Named]], reading: Reading
) -> list[str | ValueError]:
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
            checked[at] = ValueError(f"{name!r} could be {some([key, *others])}. Give its code.")
        elif others and len(ids) == 1:
            level = known.level[str(key)]
            reading.findings.note("territory-namesake", name=name, level=level, code=key, other=others[0])
    return checked


def _in_the_studys_codes(fields: list[Field], reading: Reading) -> list[Field]:
    """Of a file's several ways to name its places, leave out the codes that the study does not use."""
    if not (known := reading.known):
        return fields
    codes = [one for one in fields if one.role == "code" or _mentions_code(one, reading)]
    strange = [
        one
        for one in codes
        if not any(split_label(n).code in known.level or n in known.level for n in one.named)
    ]
    rest = [one for one in fields if not any(one is other for other in strange)]
    finest = max((len(one.named) for one in strange), default=0)
    has_ids = any(len(one.named) >= finest and known.level.keys() & set(one.named) for one in rest)
    has_names = any(len(one.named) >= finest and all(map(known.named, one.named)) for one in rest)
    are_numbers = any(label.isdecimal() for one in strange for label in one.named)  # which may lack a zero
    return rest if has_ids or (has_names and not are_numbers) else fields


def _mentions_code(one: Field, reading: Reading) -> bool:
    return one.role == "territory" and reading.vocabulary.mentions("columns", one.called)[-1:] == ["code"]


def _as_written(label: str | None, reading: Reading) -> str | ValueError:
    """A column that is called an id holds ids, whatever they look like."""
    known = reading.known
    if label is None:
        return ValueError("the territory is empty.")
    if known and label in known.level:
        return label
    if is_whole(label, reading):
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
    if (
        (not named.code or named.name.endswith(f"-{named.code}"))
        and named.name in known.level
        and not known.named(named.name)
    ):
        return named.name
    if named.name in ("", named.code) and named.code.isalpha() and len(spelt := known.named(named.code)) == 1:
        return spelt[0]
    if named.code and len(padded := known.with_zeros(named.code)) == 1:
        reading.findings.note("leading_zeros")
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
    unknown = [one for one in sheet.having("other", "across") if len(one.named) > 1]
    if not found and unknown:
        one = max(unknown, key=lambda one: len(one.named))
        cure = option("columns", f'"{one.called}=territory_id"')
        raise UnreadableError(
            f"has no column that is known to hold territories. If {one.called!r} does, "
            f"with {some(map(shown, one.named), 3)}, "
            f"give {cure}, and --study to match names. If not, choose one of its labels with `select`."
        )
    if not found:
        raise UnreadableError(f"does not say which territory it is about. Give {option('territory', 'ID')}.")
    reading.findings.note("territory", code=found, option=option("territory", "ID"))
    return found
