"""What the name and the titles of a sheet say about all its rows."""

import re
from dataclasses import replace

from popduck.inputs.readers.findings import option
from popduck.inputs.readers.labels.ages import read_ages
from popduck.inputs.readers.labels.periods import years_in
from popduck.inputs.readers.labels.sexes import sex_of
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Sheet
from popduck.inputs.readers.vocabulary import Vocabulary, plain

_ALSO_WORDS = ("home", "homes", "man", "ninos", "nens", "nenos")
"""Sexes that in a title more often mean a house, an island or children."""


def with_titled_sex(sheet: Sheet, reading: Reading) -> Sheet:
    """Give a sheet with no column of sexes the one that its name or title states, as in `Table 2: Males`."""
    table, vocabulary = reading.table, reading.vocabulary
    if not table.has("sex") or (table.mothers and table.rates):
        return sheet
    titles = [title for title in sheet.titles if not vocabulary.is_note(title)]
    stated = _named_sexes(sheet.name, vocabulary) or _sexes(titles, vocabulary, table.mothers)
    if given := sheet.having("sex"):
        # In a table of males, the heading `Total males` does not make the other columns both sexes'.
        is_partial = len(given) == 1 and not given[0].heading and None in given[0].labels
        if not is_partial or len(stated) != 1 or {sex_of(n, vocabulary) for n in given[0].named} != stated:
            return sheet
        sheet = replace(sheet, fields=[one for one in sheet.fields if one is not given[0]])
    words = [word for title in titles for word in plain(title).split() if word not in _ALSO_WORDS]
    mentioned = set(vocabulary.mentions("sexes", " ".join(words))) - {"total"}
    if len(stated) == 1 and (sheet.name or len(mentioned) < 2):
        if not reading.options.sex or sheet.name:
            reading.findings.note("sex", sex=min(stated), place=sheet.name or None)
            return sheet.plus("", min(stated), "sex")
    elif len(mentioned) == 1 and not table.mothers and not reading.options.sex:
        (sex,) = mentioned
        reading.findings.note("sex-mentioned", sex=sex, option=option("sex", sex), place=sheet.name or None)
    return sheet


def note_titled_subgroup(sheet: Sheet, reading: Reading) -> None:
    """A table of foreigners alone, or of the old, looks like one of everybody."""
    vocabulary = reading.vocabulary
    if not reading.table.base:
        return
    has_groups = sheet.having("group", "subgroup") or reading.options.subgroup
    has_ages = sheet.having("age", "birth_year")
    for title in (title for title in sheet.titles if not vocabulary.is_note(title)):
        meanings = set(vocabulary.mentions("subgroups", title, 7))
        is_foreign = not has_groups and meanings and meanings <= {"foreign", "foreign_born"}
        if is_foreign or (not has_ages and _mentions_ages(title, vocabulary)):
            wording = "one_part-foreigners" if is_foreign else "one_part-ages"
            return reading.findings.note(wording, place=sheet.name or None)


def _mentions_ages(title: str, vocabulary: Vocabulary) -> bool:
    words = re.findall(r"[^\W\d_]+|\d+(?:[.,/]\d+)*\+?", title)[:40]
    phrases = (" ".join(words[at : at + length]) for at in range(len(words)) for length in (3, 4, 5))
    worded = (phrase for phrase in phrases if len(re.findall(r"[^\W\d_]{3,}", phrase)) > 1)
    groups = read_ages(list(worded), vocabulary).values()
    return any(ages.first != ages.last and ages.first is not None for ages in groups)


def is_for_others(name: str, reading: Reading) -> bool:
    """Whether the name of a sheet gives another year or sex than the options ask for."""
    years, sexes = years_in(name), _named_sexes(name, reading.vocabulary)
    year, sex = reading.options.year, reading.options.sex
    return bool(year and len(years) == 1 and year not in years) or bool(
        sex and len(sexes) == 1 and sex not in sexes
    )


def is_of_another_sex(sheet: Sheet, reading: Reading) -> bool:
    """Whether a sheet is all of one sex, or of both together, and the options ask for another."""
    labels = [label for one in sheet.having("sex") for label in one.labels]
    sex = sex_of(labels[0] or "", reading.vocabulary) if len(labels) == 1 else None
    return bool(reading.options.sex and sex and sex != reading.options.sex)


def _named_sexes(name: str, vocabulary: Vocabulary) -> set[str]:
    return set(vocabulary.mentions("sexes", name)) - {"total"}


def _sexes(texts: list[str], vocabulary: Vocabulary, only_alone: bool = False) -> set[str]:
    """The sexes that are a clause of a text or, unless `only_alone`, open one."""
    found: set[str] = set()
    for clause in (
        clause for text in texts for clause in re.split(r"[()\[\];:,.\t/_]|\s[-–]\s|\s{2,}", text)
    ):
        words = [word for word in plain(clause).split() if word.isalpha()]
        named = set(vocabulary.mentions("sexes", " ".join(words)))
        if len(named) == 1 and (len(words) == 1 or not (only_alone or words[0] in _ALSO_WORDS)):
            found |= {sex for sex in named if vocabulary.means("sexes", words[0], sex)}
    return found - {"total"}
