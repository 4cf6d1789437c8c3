"""What the name and the titles of a sheet say about all its rows."""

import re
from dataclasses import replace

from popduck.inputs.readers.findings import OtherTableError, UnreadableError
from popduck.inputs.readers.labels.ages import read_ages
from popduck.inputs.readers.labels.periods import years_in
from popduck.inputs.readers.labels.sexes import sex_of
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Sheet
from popduck.inputs.readers.vocabulary import Vocabulary, plain

_ALSO_WORDS = ("home", "homes", "man", "ninos", "nens", "nenos")
"""Sexes that in a title more often mean a house, an island or children."""


def with_titles_applied(sheet: Sheet, reading: Reading) -> Sheet:
    """The sheet with any sex that its titles give. One that is all of another sex than is wanted is not."""
    table, wanted = reading.table, reading.options.sex
    if table.has("sex") and wanted != "both" and not (table.mothers and table.rates):
        sheet = _with_titled_sex(sheet, reading)
    sexes = [sex_of(label or "", reading.vocabulary) for one in sheet.having("sex") for label in one.labels]
    if sheet.name and wanted in ("male", "female") and len(sexes) == 1 and sexes[0] not in (None, wanted):
        raise OtherTableError(f"has no {wanted}s.")
    # A table of foreigners alone, or of the old, looks like one of everybody.
    for title in reading.titles_of(sheet) if table.base else ():
        groups = set(reading.vocabulary.mentions("subgroups", title, 7))
        if groups and groups <= {"foreign", "foreign_born"} and not sheet.having("group", "subgroup"):
            if not reading.options.subgroup:
                reading.note("one_part-foreigners", place=sheet.name or None)
        elif not sheet.having("age", "birth_year") and _mentions_ages(title, reading.vocabulary):
            reading.note("one_part-ages", place=sheet.name or None)
    return sheet


def is_for_others(name: str, reading: Reading) -> bool:
    """Whether the name of a sheet gives another year or sex than the options ask for."""
    sex = None if reading.options.sex == "both" else reading.options.sex
    named = ((years_in(name), reading.options.year), (_named_sexes(name, reading.vocabulary), sex))
    return any(wanted and len(found) == 1 and wanted not in found for found, wanted in named)


def _with_titled_sex(sheet: Sheet, reading: Reading) -> Sheet:
    """Give a sheet with no column of sexes the one that its name or title states, as in `Table 2: Males`."""
    vocabulary, titles, are_mothers = reading.vocabulary, reading.titles_of(sheet), reading.table.mothers
    stated = _named_sexes(sheet.name, vocabulary) or _sexes(titles, vocabulary, are_mothers)
    if given := sheet.having("sex"):
        # In a table of males, the heading `Total males` does not make the other columns both sexes'.
        is_partial = len(given) == 1 and not given[0].heading and None in given[0].labels
        if not is_partial or len(stated) != 1 or {sex_of(n, vocabulary) for n in given[0].named} != stated:
            return sheet
        sheet = replace(sheet, fields=[one for one in sheet.fields if one not in given])
    words = [word for title in titles for word in plain(title).split() if word not in _ALSO_WORDS]
    mentioned = _named_sexes(" ".join(words), vocabulary)
    if len(stated) == 1 and (sheet.name or (len(mentioned) < 2 and not reading.options.sex)):
        reading.pin(sex=min(stated))
        reading.note("sex", sex=min(stated), place=sheet.name or None)
        return sheet.plus("", min(stated), "sex")
    if len(mentioned) == 1 and not are_mothers and not reading.options.sex:
        (sex,) = mentioned
        raise UnreadableError(f"its title mentions {sex}s, and no column has a sex.", sex=f"{sex} or both")
    return sheet


def _mentions_ages(title: str, vocabulary: Vocabulary) -> bool:
    words = re.findall(r"[^\W\d_]+|\d+(?:[.,/]\d+)*\+?", title)[:40]
    phrases = (" ".join(words[at : at + length]) for at in range(len(words)) for length in (3, 4, 5))
    worded = [phrase for phrase in phrases if len(re.findall(r"[^\W\d_]{3,}", phrase)) > 1]
    return any(first != last for first, last in read_ages(worded, vocabulary).values())


def _named_sexes(name: str, vocabulary: Vocabulary) -> set[str]:
    return set(vocabulary.mentions("sexes", name)) - {"total"}


def _sexes(texts: list[str], vocabulary: Vocabulary, only_alone: bool) -> set[str]:
    """The sexes that are a clause of a text or, unless `only_alone`, open one."""
    found: set[str] = set()
    for clause in re.split(r"[()\[\];:,.\t/_]|\s[-–]\s|\s{2,}", ";".join(texts)):
        words = [word for word in plain(clause).split() if word.isalpha()]
        words = words[len(words) == 2 and vocabulary.means("measures", words[0], "population") :]
        named = set(vocabulary.mentions("sexes", " ".join(words)))
        if len(named) == 1 and (len(words) == 1 or not (only_alone or words[0] in _ALSO_WORDS)):
            found |= {sex for sex in named if vocabulary.means("sexes", words[0], sex)}
    return found - {"total"}
