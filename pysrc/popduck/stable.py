"""The entry point for matching a population against the network of stable populations."""

from popduck.outputs.matching import Matches, match

__all__ = ["Matches", "match"]
