"""Decides what each field of a sheet holds: by its heading, or else by its labels."""

import re
from collections.abc import Callable
from dataclasses import replace

from popduck.inputs.readers.choosing import numbered_fields, relabelled, selected
from popduck.inputs.readers.findings import UnreadableError
from popduck.inputs.readers.headings import PLACE_ROLES, column_of, is_count, role_of
from popduck.inputs.readers.labels.ages import read_ages
from popduck.inputs.readers.labels.numbers import is_number
from popduck.inputs.readers.labels.periods import is_unusable_period, part_of_year, read_periods
from popduck.inputs.readers.labels.sexes import read_sexes
from popduck.inputs.readers.labels.territories import LEVELS, spanish_region, split_label
from popduck.inputs.readers.pairs import paired, with_codes_apart, with_unknown_codes, without_spare_codes
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import CODED, Field, Sheet, spellings, splits_rows
from popduck.inputs.readers.vocabulary import plain, spaced

_JUDGED = 300
_BRITISH_CODE = re.compile(r"[EWSNK]\d{8}")
_HINTS = ("across", "rest", "geo")
"""Roles that only say where a field came from: a row of headings, what is left of one, or a map."""


def with_roles(sheet: Sheet, reading: Reading) -> Sheet:
    """The sheet with a role in every field, and only the rows that the file's options select."""
    _check_unreadable(sheet, reading)
    given = relabelled(numbered_fields(sheet, reading), reading)
    fields = paired(without_spare_codes([replace(one, role=_role(one, reading)) for one in given]))
    fields = [with_codes_apart(one, reading) for one in with_unknown_codes(fields, reading)]
    if reading.table.summable and any(one.role == "age" and len(one.named) > 1 for one in fields):
        # Beside ages, years of birth only split each age into its two triangles.
        fields = [replace(one, role="part") if one.role == "birth_year" else one for one in fields]
    named = [column for one in fields if one.role != "ignore" and (column := column_of(one.heading, reading))]
    if repeated := [name for name in named if named.count(name) > 1]:
        raise UnreadableError(f"has two columns called {repeated[0]!r}. Remove or rename one.")
    if not any(one.role in (*PLACE_ROLES, "origin") for one in fields):
        mapped = {one.number for one in given if one.role == "geo"}
        fields = [
            replace(one, role=_place_role(one, one.number in mapped, reading) or one.role) for one in fields
        ]
    fields = [replace(one, role="other") if _numbers_rows(one, fields, reading) else one for one in fields]
    sheet = selected(replace(sheet, fields=fields), reading)
    return replace(sheet, fields=[_with_stated_total(one) for one in sheet.fields])


def _check_unreadable(sheet: Sheet, reading: Reading) -> None:
    """A column of lists or the like is left out, unless its heading says that the table needs it."""
    dropped = {plain(heading) for heading in reading.options.drop}
    for heading in sheet.unreadable:
        if plain(heading) in dropped:
            continue
        if column_of(heading, reading):
            cause = (
                f"its column {heading!r} does not hold numbers, text or dates. Convert it, or leave it out."
            )
            raise UnreadableError(cause)
        reading.findings.note("dropped-column", column=heading)


def _role(one: Field, reading: Reading) -> str:
    if any(map(one.is_called, reading.options.drop)):
        return "ignore"
    if any(map(one.is_called, reading.options.sum)):
        return "part"
    if one.role is not None and one.role not in _HINTS:
        return one.role
    if column_of(one.heading, reading):
        return role_of(one.heading, reading) or "other"
    if reading.table.figures and is_count(one.heading, one.named[:_JUDGED], reading):
        return "value"
    by_heading = role_of(one.heading, reading) if one.heading else None
    if by_heading in ("month", "quarter"):
        return _calendar_role(one, by_heading, reading)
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


def _calendar_role(one: Field, role: str, reading: Reading) -> str:
    """Under `Month` there may be months, whole periods such as 2020M01, or a breakdown with unknowns."""
    vocabulary = reading.vocabulary
    labels = [label for label in one.named if not vocabulary.is_total(spellings(label)[0])]
    if all(part_of_year(label, role, vocabulary) for label in labels):
        return role
    return "period" if len(read_periods(labels, vocabulary)) == len(labels) else "part"


def _by_labels(one: Field, reading: Reading) -> str | None:
    vocabulary, labels = reading.vocabulary, one.named[:_JUDGED]
    labels = [label for label in labels if not vocabulary.is_total(spellings(label)[0])]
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
    texts = [spellings(label)[0] for label in labels]
    if all(vocabulary.meaning("months", text) for text in texts) and max(map(len, texts)) + len(texts) > 4:
        return "month"
    if mostly(read_ages(labels, vocabulary).get) and (
        not all(map(is_number, texts)) or _count_ages(one, texts)
    ):
        return "age"
    if mostly(lambda label: vocabulary.meaning("subgroups", spellings(label)[0])):
        return "group"
    if any(vocabulary.mentions("measures", spaced(t)) or vocabulary.meaning("measures", t) for t in texts):
        return "measure"
    return "unit" if all(vocabulary.meaning("units", text) for text in texts) else None


def _count_ages(one: Field, numbers: list[str]) -> bool:
    """Bare numbers are ages only under no heading, and if they start at birth or are too many to be codes."""
    is_long = "0" in numbers or len(numbers) > 12
    return not one.heading and is_long and not any(re.match(r"0\d", text) for text in numbers)


def _place_role(one: Field, is_mapped: bool, reading: Reading) -> str | None:
    """A role of place, if most labels are codes, or names of the study's territories or of Spain's."""
    if one.role not in ("other", "across") and not (one.role == "part" and one.adds_up):
        return None
    if any(map(one.is_called, reading.options.sum)):
        return None
    labels = [label for label in one.named[:_JUDGED] if not reading.vocabulary.is_total(spellings(label)[0])]
    places, known, found = [split_label(label) for label in labels], reading.known, 0
    for named in places:
        is_known = known and ({named.code, named.name} & known.level.keys() or known.named(named.name))
        is_coded = len(named.code) > 1 and (named.name or not one.heading) and not one.adds_up
        is_spanish = spanish_region(named) or spanish_region(named._replace(level="province"))
        found += bool(is_known or is_coded or is_spanish)
    if 2 * found <= len(labels) and not is_mapped:
        return None
    # Madrid is a province among provinces, and a community among communities.
    levels = [
        level
        for level in ("province", "community")
        if all(not named.code and spanish_region(named._replace(level=level)) for named in places)
    ]
    return levels[0] if len(levels) == 1 else "territory"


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
    total = f"Total{CODED}{spellings(one.total)[0]}"
    return replace(one, values=one.values.replace(one.total, total), total=total)
