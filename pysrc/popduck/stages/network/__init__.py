"""Builds the network of stable populations that `[stable_populations]` asks for."""

from popduck.stages.network.mortality import Sources, life_tables
from popduck.stages.network.populations import populations
from popduck.stages.network.settings import Network

__all__ = ["Network", "Sources", "life_tables", "populations"]
