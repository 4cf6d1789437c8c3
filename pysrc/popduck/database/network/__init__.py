"""Builds the network of stable populations that `[stable_populations]` asks for."""

from popduck.database.network.mortality import Sources, life_tables
from popduck.database.network.populations import populations
from popduck.database.network.settings import Network

__all__ = ["Network", "Sources", "life_tables", "populations"]
