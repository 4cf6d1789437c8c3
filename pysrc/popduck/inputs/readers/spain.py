"""Spain's codes and names. They apply to a file only if `is_spanish` says so."""

import csv
import re
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from popduck.inputs.countries import country_code
from popduck.inputs.readers.headings import PLACE_ROLES
from popduck.inputs.readers.labels.territories import LEVELS, Named, name_forms, split_label
from popduck.inputs.readers.reading import Gazetteer, Reading
from popduck.inputs.readers.sheet import Sheet
from popduck.inputs.readers.vocabulary import BUILT_IN, built_in, plain

SPAIN, _UN_CODE = "ES", 724
_CHECK_DIGIT_WEIGHTS = ("0246813579", "0382741596", "0123456789")
_SIGNS = re.compile(
    r"\b(ine es|idescat|ige (eu|gal)|espana|espanya|spain|padron? (continuo|municipal)|cpro|codauto|codespazo"
    r"|ccaa|comunidad(es)? (y ciudades )?autonomas?|concellos?|municipis?"
    r"|codi|poblacio|poboacion)\b|^resultados nacionales$"
)
"""Words in a title or a heading that only Spain's offices write."""


class Region(NamedTuple):
    """Spain, or one of its communities or provinces."""

    name: str
    level: str
    parent_id: str | None
    municipalities: int
    names: frozenset[str]


@cache
def regions() -> dict[str, Region]:
    """Spain as `ES`, its communities as `CA01` to `CA19`, and its provinces by their two digits."""
    found, lines = {}, (BUILT_IN / "spain.csv").read_text("utf-8").splitlines()
    for key, level, parent, size, names in csv.reader(lines[1:]):
        forms = frozenset().union(*map(name_forms, names.split("|")))
        found[key] = Region(names.split("|")[0], level, parent or None, int(size or 0), forms)
    return found


def is_spanish(sheet: Sheet, reading: Reading) -> bool:
    """By `country` or, with none, by the study's territories, the file's own words, or its regions."""
    if reading.options.country:
        with suppress(ValueError):  # the checks of a study refuse it
            return country_code(reading.options.country) == _UN_CODE
    texts = (*sheet.titles, *(one.heading for one in sheet.fields))
    if _is_from_ine(sheet) or is_in_study(reading.known) or any(_SIGNS.search(plain(text)) for text in texts):
        return True
    for one in (one for one in sheet.fields if one.role != "value" and not one.values.dtype.is_numeric()):
        labels = one.values.head(5000).drop_nulls().unique(maintain_order=True)[:60]
        found = [named for named in map(split_label, labels) if named.name and is_region(named)]
        # León and Córdoba are in Mexico too, but not under Spain's numbers, and not among so few others.
        if any(named.code for named in found) or len(found) > max(3, 0.75 * len(labels)):
            return True
    return False


def is_in_study(known: Gazetteer | None) -> bool:
    """Whether the study has one of Spain's provinces or communities, by both its id and its name."""
    names = known.name if known else {}
    return any(name_forms(names.get(key, "")) & one.names for key, one in regions().items() if one.parent_id)


def _is_from_ine(sheet: Sheet) -> bool:
    """INE's long files have semicolons or tabs, end in `Total`, and have `Periodo` or else no places."""
    headings = [plain(one.called) for one in sheet.fields]
    is_long = sheet.separator in (";", "\t") and len(headings) > 2 and headings[-1] == "total"
    has_places = any({*built_in().mentions("columns", text)} & {*PLACE_ROLES} for text in headings)
    is_ines = "periodo" in headings or ("sexo" in headings and not has_places)
    return sheet.is_national or (is_long and is_ines)


def implied_by(sheet: Sheet) -> str | None:
    """The territory that Idescat's link or a title gives. INE names none only if it is the whole country."""
    for title in sheet.titles:
        if link := re.search(r"[?&]geo=(?:(?:mun|prov):(\d+)|cat\b)", title):
            return (_without_check_digit(link[1]) or link[1]) if link[1] else "CA09"
    titled = {region_id(Named("", title)) for title in sheet.titles} - {None}
    if _is_from_ine(sheet) or any(re.match("(?i)resultados nacionales", title) for title in sheet.titles):
        titled = titled or {SPAIN}
    return titled.pop() if len(titled) == 1 else None


def region_id(named: Named) -> str | None:
    """The id of the country, community or province that is meant, if only one can be.

    Communities and provinces are both numbered from 01, so it takes the name or the level to tell which.
    """
    if len(named.code) > 4 or (named.level in LEVELS[4:] and named.code.strip("0CA")):
        return None
    forms, digits, every = name_forms(named.name), named.code.removeprefix("CA").zfill(2), regions()
    if forms & every[SPAIN].names and (not named.code.isdecimal() or int(named.code) in (0, 108, _UN_CODE)):
        return SPAIN
    if named.code:
        found = [key for key in (digits, f"CA{digits}") if key in every]
        found = [key for key in found if _is_like(forms, every[key]) or (named.level and not forms)]
    else:
        found = [key for key, region in every.items() if forms & region.names]
    if len(found) > 1 or not (named.code and forms):
        found = [key for key in found if named.level in ("", every[key].level)]
    return found[0] if len(found) == 1 else None


def is_region(named: Named) -> bool:
    """Whether it is the country, a community or a province, even if its name could be two of them."""
    return bool(region_id(named) or region_id(named._replace(level="province")))


def level_of(places: Sequence[Named]) -> str | None:
    """Madrid is a province among provinces, and a community among communities."""
    both = ("province", "community")
    fit = [level for level in both if all(not p.code and region_id(p._replace(level=level)) for p in places)]
    return fit[0] if len(fit) == 1 else None


def has_every_province(ids: Sequence[str | None]) -> bool:
    """Whether the total of these territories is Spain."""
    provinces = {key[:2] for key in ids if key and re.fullmatch(r"\d\d(\d{3})?", key)}
    return provinces == set(filter(str.isdecimal, regions()))


def restored(places: list[Named], known: Gazetteer | None) -> list[Named]:
    """Give municipalities the zero that they lost, and take off their check digits."""
    ids = known.level if known else {}
    towns = {named.code for named in places if named.level == "municipality"} - ids.keys()
    short = {code for code in towns if re.fullmatch(r"\d{4}", code)}
    if not any(code.startswith("0") for code in short):
        places = [p._replace(code=f"0{p.code}") if p.code in short else p for p in places]
    # Codes with a check digit are one figure longer, so those of five have lost a zero.
    long = {p.code: _without_check_digit(p.code.zfill(6)) for p in places if len(p.code) > 4}
    if all(long.values()) and any(len(code) == 6 for code in long) and not long.keys() & ids.keys():
        places = [p._replace(code=long.get(p.code) or p.code) for p in places]
    return places


def code_in_map(code: str) -> str | None:
    """The municipality or province in the national mapping agency's code: 34, community, province, town."""
    found = re.fullmatch(r"(?:ES\.IGN\.\w+\.)?34\d\d(\d\d)(?:(\1\d{3})|00000)", code)
    return (found[2] or found[1]) if found else None


def _without_check_digit(code: str) -> str | None:
    if not re.fullmatch(r"[0-9]{6}", code) or code[:2] not in regions():
        return None
    total = sum(int(_CHECK_DIGIT_WEIGHTS[index % 3][int(digit)]) for index, digit in enumerate(code[:5]))
    return code[:5] if -total % 10 == int(code[5]) else None


def _is_like(forms: frozenset[str], region: Region) -> bool:
    """Whether a name has all the words of one of the region's, in any order."""
    return any(set(name.split()) <= set(form.split()) for name in region.names for form in forms)
