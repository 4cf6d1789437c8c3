"""The study file as a whole."""

from pathlib import Path

from pydantic import Field, PrivateAttr

from popduck.errors import Problem
from popduck.study.files import FileOptions
from popduck.study.projections import Projection
from popduck.study.regional import RegionalSections
from popduck.study.scenarios import Hypotheses, KeptWhatIf, Scenario
from popduck.study.section import Year
from popduck.study.stable_populations import StablePopulations


class Study(RegionalSections):
    """A parsed `study.toml`."""

    name: str = "Untitled study"
    source: str | None = None
    foreign_subgroups: list[str] = Field(default=["foreign", "foreign_born"])
    census_breaks: list[Year] = Field(default_factory=list)
    projections: dict[str, Projection] = Field(default_factory=dict)
    scenarios: dict[str, Scenario] = Field(default_factory=dict)
    hypotheses: Hypotheses = Hypotheses()
    what_ifs: dict[str, KeptWhatIf] = Field(default_factory=dict)
    stable_populations: StablePopulations | None = None
    files: dict[str, FileOptions] = Field(default_factory=dict)
    attach: dict[str, str] = Field(default_factory=dict)
    queries: dict[str, str] = Field(default_factory=dict)

    _path: Path = PrivateAttr(default=Path("study.toml"))

    def problem(self, place: str, cause: str) -> Problem:
        """A fault at a key of the study file."""
        return Problem(str(self._path), place, cause)

    @property
    def path(self) -> Path:
        """The study file."""
        return self._path

    @property
    def data_dir(self) -> Path:
        """The folder of input tables."""
        return self._path.parent / "data"

    def attached_path(self, name: str) -> Path:
        """The file of the database that `[attach]` calls `name`."""
        path = Path(self.attach[name])
        return self._path.parent / (path.expanduser() if path.parts[:1] == ("~",) else path)

    @property
    def needs_population(self) -> bool:
        """Whether `territories` and `population` are required."""
        return self.stable_populations is None or bool(self.projections or self.estimates)
