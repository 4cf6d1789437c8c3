"""Derives `seeds/un_countries` from the UN's World Population Prospects 2024, in the folder POPDUCK_SHARED.

The ISO 3166 codes and names are read from Debian's package iso-codes.
"""

import json
from pathlib import Path

import polars as pl

from benchmarks import SHARED
from popduck.inputs.countries import FOLDER

ISO_CODES = Path("/usr/share/iso-codes/json/iso_3166-1.json")
KOSOVO = {"numeric": "412", "alpha_2": "XK", "name": "Kosovo"}
"""It has no ISO code, and most statistical offices use this one."""
EVERYDAY_NAMES = {
    "AE": ["UAE"],
    "BA": ["Bosnia", "Bosnia-Herzegovina"],
    "BN": ["Brunei"],
    "BQ": ["Caribbean Netherlands"],
    "CD": ["DR Congo", "DRC", "Congo-Kinshasa"],
    "CG": ["Congo-Brazzaville"],
    "CI": ["Ivory Coast"],
    "CV": ["Cape Verde"],
    "FK": ["Falkland Islands", "Falklands"],
    "FM": ["Micronesia"],
    "GB": ["UK", "Britain", "Great Britain"],
    "GR": ["EL"],
    "KR": ["Korea"],
    "MF": ["Saint Martin"],
    "MK": ["Macedonia"],
    "MM": ["Burma"],
    "MO": ["Macau"],
    "NL": ["Holland"],
    "PS": ["Palestine"],
    "RU": ["Russia"],
    "SX": ["Sint Maarten"],
    "SZ": ["Swaziland"],
    "TL": ["East Timor"],
    "TR": ["Turkey"],
    "VI": ["US Virgin Islands"],
    "XK": ["XKX"],
}
"""Names in common use that neither ISO nor the UN lists, and the codes of Eurostat and the World Bank."""


def _read(name: str) -> pl.DataFrame:
    rows = pl.read_parquet(SHARED / "reference" / "un_countries" / f"{name}.parquet")
    return rows.rename({"country_code": "country"})


def names() -> pl.DataFrame:
    """Every code and English name of each country."""
    found = set(_read("history")["country", "name"].rows())
    known = {code for code, _ in found}
    for entry in [*json.loads(ISO_CODES.read_text("utf-8"))["3166-1"], KOSOVO]:
        if (code := int(entry["numeric"])) in known:
            found |= {(code, name) for key, name in entry.items() if key != "flag"}
            found |= {(code, name) for name in EVERYDAY_NAMES.get(entry["alpha_2"], [])}
    return pl.DataFrame(sorted(found), ["country", "name"], orient="row")


def main() -> None:
    names().write_csv(FOLDER / "names.csv")
    history = _read("history").with_columns(net_migration=pl.col("net_migration_per_thousand") / 1000)
    history.drop("name", "region", "net_migration_per_thousand").write_parquet(
        FOLDER / "history.parquet", compression_level=19
    )
    for name, sex in (("fertility", []), ("mortality", [pl.col("sex") == "female"])):
        rates = _read(name).with_columns(
            pl.col("rate").round_sig_figs(3), age=pl.col("age").str.extract(r"^(\d+)").cast(int)
        )
        rates.sort("country", "year", *sex, "age").write_parquet(
            FOLDER / f"{name}.parquet", compression_level=19
        )


if __name__ == "__main__":
    main()
