"""A study's `[stable_populations]`, with the conventions that follow from it."""

import json
from dataclasses import dataclass
from typing import Self

import polars as pl

from popduck.demography.network import CHILD_WEIGHTS, Conventions
from popduck.errors import Fault, PopduckError
from popduck.study.stable_populations import StablePopulations


@dataclass(frozen=True)
class Network:
    """The section's settings, and the name of the study file that they came from."""

    spec: StablePopulations
    file: str

    @classmethod
    def stored(cls, study: pl.DataFrame) -> Self | None:
        """From the input table `study`; None if it has no such section."""
        section = json.loads(study["settings"].item())["stable_populations"]
        return None if section is None else cls(StablePopulations(**section), study["file"].item())

    @property
    def conventions(self) -> Conventions:
        """How its life tables are closed and its sexes joined."""
        spec = self.spec
        weights = CHILD_WEIGHTS[spec.child_weights]
        return Conventions(
            weights, spec.open_age, spec.open_life_expectancy, spec.sex_ratio_at_birth, spec.radix
        )

    def fault(self, key: str, cause: str) -> PopduckError:
        """An error that points at one of the section's keys."""
        return PopduckError(Fault(self.file, f"stable_populations.{key}", cause))
