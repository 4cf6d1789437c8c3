"""The study file as a whole."""

from pathlib import Path

from pydantic import Field, PrivateAttr

from popduck.study.files import FileOptions
from popduck.study.section import Section


class Study(Section):
    """A parsed `study.toml`."""

    name: str = "Untitled study"
    files: dict[str, FileOptions] = Field(default_factory=dict)

    _path: Path = PrivateAttr(default=Path("study.toml"))

    @property
    def path(self) -> Path:
        """The study file."""
        return self._path

    @property
    def data_dir(self) -> Path:
        """The folder of input tables."""
        return self._path.parent / "data"

    @property
    def needs_population(self) -> bool:
        """Whether `territories` and `population` are required."""
        return True
