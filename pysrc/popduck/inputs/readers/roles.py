"""Decides what each field of a sheet holds: by its heading, or else by its labels."""

import re
from collections.abc import Callable
from dataclasses import replace

from popduck.inputs.readers import spain
from popduck.inputs.readers.choosing import numbered_fields, relabelled, selected
from popduck.inputs.readers.findings import UnreadableError
from popduck.inputs.readers.headings import PLACE_ROLES, column_of, declared, is_count, role_called, role_of
from popduck.inputs.readers.labels.ages import read_ages
from popduck.inputs.readers.labels.numbers import is_number
from popduck.inputs.readers.labels.periods import is_unusable_period, part_of_year, read_periods
from popduck.inputs.readers.labels.sexes import read_sexes
from popduck.inputs.readers.labels.territories import LEVELS, split_label
from popduck.inputs.readers.layout.compound import split_column
from popduck.inputs.readers.pairs import paired, with_codes_apart, with_place_codes
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import CODED, Field, Sheet, coded, label_of, recast, splits_rows
from popduck.inputs.readers.vocabulary import spaced

_JUDGED = 300
_BRITISH_CODE = re.compile(r"[EWSNK]\d{8}")
_HINTS = ("across", "rest", "geo")
"""Roles that only say where a field came from: a row of headings, what is left of one, or a map."""


def with_roles(sheet: Sheet, reading: Reading) -> Sheet:
    """The sheet with a role in every field, and only the rows that the file's options select."""
    given = relabelled(numbered_fields(sheet.fields, reading), reading)
    fields = [part for one in given for part in split_column(replace(one, role=_role(one, reading)), reading)]
    fields = numbered_fields(fields, reading)
    fields = recast(fields, {one: _role(one, reading) for one in fields if not one.role})
    fields = with_place_codes(paired(recast(fields, _spare_periods(fields, sheet, reading))), reading)
    fields = [with_codes_apart(one, reading) for one in fields]
    if reading.table.summable and any(one.role == "age" and len(one.named) > 1 for one in fields):
        # Beside ages, years of birth only split each age into its two triangles.
        fields = recast(fields, {one: "part" for one in fields if one.role == "birth_year"})
    named = [column for one in fields if one.role != "ignore" and (column := column_of(one.heading, reading))]
    if repeated := [name for name in named if named.count(name) > 1]:
        raise UnreadableError(f"has two columns called {repeated[0]!r}. Remove or rename one.")
    if not any(one.role in (*PLACE_ROLES, "origin") for one in fields):
        mapped = {one.number for one in given if one.role == "geo"}
        places = {one: role for one in fields if (role := _place_role(one, one.number in mapped, reading))}
        # Places lie within one another, so a field that crosses the first is a breakdown with codes.
        top = list(places)[:1]
        nested = (one for one in places if not splits_rows(one, top) or not splits_rows(top[0], [one]))
        fields = recast(fields, {one: places[one] for one in nested})
    fields = recast(fields, {one: "other" for one in fields if _numbers_rows(one, fields, reading)})
    sheet = selected(replace(sheet, fields=fields), reading)
    return replace(sheet, fields=[_with_stated_total(one) for one in sheet.fields])


def _role(one: Field, reading: Reading) -> str:
    if one.is_called(*reading.options.drop):
        return "ignore"
    if one.role == "unreadable" and column_of(one.heading, reading):
        raise UnreadableError(f"its column {one.called!r} does not hold numbers, text or dates. Convert it.")
    if one.is_called(*reading.options.sum):
        return "part"
    if stated := declared(coded(f"#{one.number}", one.heading), reading):
        return role_called(stated, reading) or one.role or "value"
    if one.role is not None and one.role not in _HINTS:
        return one.role
    if column_of(one.heading, reading):
        return role_of(one.heading, reading) or "other"
    if reading.table.figures and is_count(one.heading, one.named[:_JUDGED], reading):
        return "value"
    by_heading = role_of(one.heading, reading) if one.heading else None
    if by_heading in ("month", "quarter"):
        # There may also be whole periods such as 2020M01, or a breakdown with unknowns.
        labels, vocabulary = _details(one, reading), reading.vocabulary
        if all(part_of_year(label, by_heading, vocabulary) for label in labels):
            return by_heading
        return "period" if len(read_periods(labels, vocabulary)) == len(labels) else "part"
    if by_heading in ("origin", "destination") and not reading.table.has("origin_id"):
        return "territory" if reading.table.end == by_heading else "part"
    if by_heading == "value" and not reading.table.figures:
        return "other"
    is_sure = by_heading and by_heading == role_of(one.heading, reading, loosely=False)
    if is_sure or not reading.table.figures:
        return by_heading or "other"
    by_labels = _by_labels(one, reading)
    if by_heading in ("sex", "period") and by_labels != by_heading:
        return by_labels or "other"
    if by_heading == "age" and by_labels in ("measure", "period", "sex"):
        return by_labels
    unknown = {"across": "across", "rest": "measure"}.get(one.role or "", "part" if one.adds_up else "other")
    return by_heading or by_labels or unknown


def _spare_periods(fields: list[Field], sheet: Sheet, reading: Reading) -> dict[Field, str]:
    """`Year` outranks `Source year`, a finer period a coarser, and a row of headings those above it."""

    def rank(one: Field) -> tuple[bool, bool, int, int]:
        is_plain = not one.heading or role_of(one.heading, reading, loosely=False) == "period"
        is_plain |= len(one.labels) > 1 and role_of(one.heading, reading) != "period"  # the format says so
        return bool(one.named), is_plain, len(one.labels), 0 if one.heading else one.number

    def is_placeholder(one: Field) -> bool:
        """PC-Axis must have a period, so a table with none has a word, or a dummy such as 0000 or 1900."""
        is_dummy = len(one.named) == 1 and not re.search(r"(?!1900)(1[5-9]|2[0-4])\d\d", one.named[0])
        return is_dummy and sheet.having("value") != [] and not sheet.separator

    periods = [one for one in fields if one.role == "period"]
    best = max((one for one in periods if not is_placeholder(one)), key=rank, default=None)
    return {one: "ignore" for one in periods if one is not best}


def _details(one: Field, reading: Reading) -> list[str]:
    """The first labels that are not totals."""
    return [label for label in one.named[:_JUDGED] if not reading.vocabulary.is_total(label_of(label))]


def _by_labels(one: Field, reading: Reading) -> str | None:
    vocabulary, labels = reading.vocabulary, _details(one, reading)
    if not labels:
        return None

    def mostly(test: Callable[[str], object]) -> bool:
        return 3 * sum(bool(test(label)) for label in labels) >= 2 * len(labels)

    sexes = read_sexes(labels, vocabulary)
    words = {sex for label, sex in sexes.items() if not is_number(label)}
    if words & {"male", "female"} and (mostly(sexes.get) or words >= {"male", "female"}):
        return "sex"
    if mostly(read_periods(labels, vocabulary).get) or mostly(is_unusable_period):
        return "period"
    if all(_BRITISH_CODE.fullmatch(label) for label in labels):
        return "code"
    texts = [label_of(label) for label in labels]
    if all(vocabulary.meaning("months", text) for text in texts) and max(map(len, texts)) + len(texts) > 4:
        return "month"
    # Bare numbers are ages only under no heading, and if they start at birth or are too many to be codes.
    is_padded = re.search(r"\b0\d", str(texts))
    are_counted = not one.heading and ("0" in texts or len(texts) > 12) and not is_padded
    if mostly(read_ages(labels, vocabulary).get) and (are_counted or not all(map(is_number, texts))):
        return "age"
    if mostly(lambda label: vocabulary.meaning("subgroups", label_of(label))):
        return "group"
    if any(vocabulary.mentions("measures", spaced(t)) or vocabulary.meaning("measures", t) for t in texts):
        return "measure"
    return "unit" if all(vocabulary.meaning("units", text) for text in texts) else None


def _place_role(one: Field, is_mapped: bool, reading: Reading) -> str | None:
    """A role of place, if most labels are codes, or names of the study's territories or of Spain's."""
    is_unknown = one.role in ("other", "across") or (one.role == "part" and one.adds_up)
    if not is_unknown or one.is_called(*reading.options.sum):
        return None
    places, known, found = [split_label(label) for label in _details(one, reading)], reading.known, 0
    for named in places:
        is_known = known and ({named.code, named.name} & known.level.keys() or known.named(named.name))
        is_coded = len(named.code) > 1 and (named.name or not one.heading) and not one.adds_up
        is_spanish = reading.is_spanish and spain.is_region(named)
        found += bool(is_known or is_coded or is_spanish)
    if 2 * found <= len(places) and not is_mapped:
        return None
    return (reading.is_spanish and spain.level_of(places)) or "territory"


def _numbers_rows(one: Field, fields: list[Field], reading: Reading) -> bool:
    """Whether a column of ids only numbers the rows: a territory's code cannot tell a row's sex or age."""
    if one.role != "code" or not any(other.role in (*LEVELS, "territory") for other in fields):
        return False
    varying = [other for other in fields if other.role in ("sex", "age", "period") and len(other.labels) > 1]
    return bool(reading.table.figures and varying) and not any(splits_rows(other, [one]) for other in varying)


def _with_stated_total(one: Field) -> Field:
    """Give the label that the format calls the total a spelling that every reader of labels knows."""
    if one.total is None or one.role in (*PLACE_ROLES, "origin", "destination", "period", "measure", "unit"):
        return one
    total = f"Total{CODED}{label_of(one.total)}"
    return replace(one, values=one.values.replace(one.total, total), total=total)
