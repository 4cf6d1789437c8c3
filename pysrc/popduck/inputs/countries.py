"""The countries whose figures ship with popduck, by code or name."""

from functools import cache

import polars as pl

from popduck.errors import suggest
from popduck.inputs.shipped import PROJECT_DIR

FOLDER = PROJECT_DIR / "seeds" / "un_countries"


def country_code(text: str) -> int:
    """The UN's number for a country, from its ISO code or English name, or else a ValueError."""
    codes = {name.casefold(): code for name, code in _names().items()}
    if (code := codes.get(text.strip().casefold())) is None:
        nearest = suggest(text.strip().title(), (name for name in _names() if len(name) > 3))
        hint = nearest if nearest.endswith("?") else 'Give its ISO code, such as "ES", or its English name.'
        raise ValueError(f"there is no country called {text!r}. {hint}")
    return code


@cache
def _names() -> dict[str, int]:
    return dict(
        pl.read_csv(FOLDER / "names.csv", schema_overrides={"name": pl.String})["name", "country"].rows()
    )
