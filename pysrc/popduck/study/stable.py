"""`[stable_populations]`."""

from popduck.study.section import Section


class StablePopulations(Section):
    """A network of stable populations."""
