"""`[files."NAME"]`: what a data file does not say about itself."""

from popduck.study.section import Section, Year


class FileOptions(Section):
    """Options for reading one file."""

    year: Year | None = None
    territory: str | None = None
