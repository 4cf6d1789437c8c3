"""Adds the Coale-Demeny West tables that ship with popduck to a study that needs them."""

import polars as pl

from popduck.inputs.readers.findings import Findings
from popduck.inputs.shipped import PROJECT_DIR
from popduck.study import Study

WEST = "west"
SEED = "seeds/model_life_tables/coale_demeny_west.csv"


def with_west(study: Study, tables: dict[str, pl.DataFrame], findings: Findings) -> pl.DataFrame:
    """The table `model_life_tables`. A family of the study's own that is called `west` comes first."""
    own = tables["model_life_tables"]
    if WEST in own["family"] or not _is_needed(study, tables):
        return own
    findings.note("shipped_family", input_table="model_life_tables", file=SEED)
    west = pl.read_csv(PROJECT_DIR / SEED).with_columns(family=pl.lit(WEST), file=pl.lit(SEED))
    return pl.concat([own, west], how="diagonal_relaxed").cast(own.schema)


def _is_needed(study: Study, tables: dict[str, pl.DataFrame]) -> bool:
    """Whether the study names it, or has a network and no mortality to build that on."""
    network = study.stable_populations
    if any(spec.model_family == WEST for spec in study.projections.values()):
        return True
    if network is None or network.family:
        return network is not None and WEST in network.family
    has_family = tables["model_life_tables"].height or tables["ledermann_coefficients"].height
    return not (has_family or any(tables[name]["age_from"].count() for name in ("mortality", "deaths")))
