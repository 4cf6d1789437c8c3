"""The countries whose figures ship with popduck, by code or name."""

import re
import unicodedata
from difflib import get_close_matches
from functools import cache

import polars as pl

from popduck.errors import Fault, PopduckError
from popduck.inputs.shipped import PROJECT_DIR

FOLDER = PROJECT_DIR / "seeds" / "un_countries"


def country_code(text: str) -> int:
    """The UN's number for a country, from its ISO code or English name, or else a ValueError."""
    names, wanted = _names(), _plain(text)
    if wanted in names:
        return names[wanted][1]
    advice = 'Give the ISO code of the country that the study is in, such as "ES".'
    if nearest := get_close_matches(wanted, [name for name in names if len(name) > 3], n=1, cutoff=0.8):
        raise ValueError(
            f"there is no country called {text!r}. Did you mean {names[nearest[0]][0]!r}? {advice}"
        )
    raise ValueError(f"popduck has no figures for {text!r}. {advice}")


def check_country(country: str | None) -> None:
    """Refuse a `--country` that is none."""
    try:
        if country:
            country_code(country)
    except ValueError as error:
        raise PopduckError(Fault("", "--country", str(error))) from None


def _plain(name: str) -> str:
    """Without case, accents, punctuation, spaces or "the", and with "St" and "&" spelt out."""
    letters = unicodedata.normalize("NFKD", name.casefold().replace("&", " and "))
    letters = re.sub(r"\bst\b(?=\W+\w)", "saint", letters)
    return re.sub(r"\bthe\b|\W", "", letters)


@cache
def _names() -> dict[str, tuple[str, int]]:
    """The name as it is written and the UN's number, for each plain name."""
    rows = pl.read_csv(FOLDER / "names.csv", schema_overrides={"name": pl.String})["name", "country"].rows()
    return {_plain(name): (name, code) for name, code in rows}
