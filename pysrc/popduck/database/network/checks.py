"""Whether the study has the tables that `[stable_populations]` needs, found by building all that can be."""

import polars as pl

from popduck.database.network import Network, Sources, populations
from popduck.database.network.fertility import distributions, reference_mean_age
from popduck.database.network.mortality import family_life_tables, family_names, no_standard
from popduck.study.stable_populations import BRASS, LEDERMANN


def rehearse(network: Network, tables: dict[str, pl.DataFrame]) -> None:
    """Build as much of the network as needs no database, which is all but a Brass family."""
    sources = Sources(tables["model_life_tables"], tables["ledermann_coefficients"], pl.DataFrame())
    names = family_names(network, sources)
    on_standard = BRASS in names and BRASS not in sources.model_life_tables["family"]
    _check_unused(network, names, on_standard, tables["fertility_distributions"].height > 0)
    reference_mean_age(network, distributions(network, tables["fertility_distributions"])[0])
    if on_standard:
        _check_standard(network, tables)
        names = [name for name in names if name != BRASS]
    parts = [part for name in names for part in family_life_tables(network, sources, name)]
    if not on_standard:
        populations(network, pl.concat(parts), tables["fertility_distributions"])


def _check_unused(network: Network, names: list[str], on_standard: bool, has_distributions: bool) -> None:
    unused = {
        "sex_gap": (names == [LEDERMANN], "Ledermann's coefficients set the gap between the sexes"),
        "ledermann_per": (LEDERMANN not in names, f"it is only for family = {LEDERMANN!r}"),
        "standard_territory": (not on_standard, f"it is only for family = {BRASS!r}"),
        "standard_year": (not on_standard, f"it is only for family = {BRASS!r}"),
        "fertility_variance": (has_distributions, "the study has its own fertility_distributions"),
    }
    for key, (is_unused, reason) in unused.items():
        if is_unused and key in network.spec.model_fields_set:
            raise network.fault(key, f"this would have no effect: {reason}.")


def _check_standard(network: Network, tables: dict[str, pl.DataFrame]) -> None:
    """Rates must be given for the standard itself; deaths may be those of its parts."""
    rates, deaths = (tables[name].drop_nulls("age_from") for name in ("mortality", "deaths"))
    if (year := network.spec.standard_year) is not None:
        rates, deaths = rates.filter(year=year), deaths.filter(year=year)
    if (territory := network.spec.standard_territory) is not None:
        rates = rates.filter(territory_id=territory)
        if territory not in (*tables["territories"]["territory_id"], *tables["zones"]["zone_id"]):
            deaths = deaths.clear()
    if rates.is_empty() and deaths.is_empty():
        raise no_standard(network)
