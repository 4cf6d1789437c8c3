"""The statistical offices' methods, as choices over the one engine."""

from typing import Any

from popduck.demography.arrays import MALE_SHARE


def _assumptions(name: str) -> dict[str, Any]:
    return {"fertility": name, "mortality": name, "migration": name}


PRESETS: dict[str, dict[str, Any]] = {
    "idescat": _assumptions("idescat")
    | {"step": "probability", "open_age": 95, "male_share_at_birth": MALE_SHARE, "history_years": 3},
    "ieex": _assumptions("ieex") | {"history_years": 10, "excluded_years": [2020, 2021]},
    "ine": _assumptions("ine") | {"shock_years": [2020]},
    "ine-2016": _assumptions("ine-2016"),
}
